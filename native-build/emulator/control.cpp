// Counters, settings, injected failures and faults, and the door through which Java tests reach them.
#include <jni.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>

#include "device.h"

namespace emulator {
namespace {

std::recursive_mutex deviceLock;
std::map<int, CUresult> poison;
std::string lastComplaint;

struct Handle {
  std::string kind;
  int device;
};
std::map<const void*, Handle> handles;

// Adds the settings of INCNEWTON_EMULATOR, which reads "name=value,name=value", to the defaults.
std::map<std::string, long> initialValues() {
  std::map<std::string, long> values = {{"devices", 1},         {"memory", 2L << 30},
                                        {"multiprocessors", 2}, {"capability", 80},
                                        {"cuda", 12},           {"seed", 1},
                                        {"doubleRatio", 2},     {"failing", kNoDevice},
                                        {"peers", 1}};
  const char* override = getenv("NVIDIA_TF32_OVERRIDE");
  values["tf32"] = override && strcmp(override, "1") == 0;
  const char* text = getenv("INCNEWTON_EMULATOR");
  char name[64];
  long number;
  int length;
  while (text && sscanf(text, "%63[^=]=%ld%n", name, &number, &length) == 2) {
    values[name] = number;
    text += length + (text[length] == ',');
  }
  values.try_emplace("driver", values["cuda"] == 13 ? 13000 : 12090);
  return values;
}

std::map<std::string, long> values = initialValues();

struct ReportAtExit {
  ~ReportAtExit() {
    if (!values["report"]) return;
    for (const auto& [name, number] : values) {
      if (number) fprintf(stderr, "emulator: %s = %ld\n", name.c_str(), number);
    }
  }
} reportAtExit;

std::string fromJava(JNIEnv* java, jstring text) {
  const char* characters = java->GetStringUTFChars(text, nullptr);
  std::string copy = characters;
  java->ReleaseStringUTFChars(text, characters);
  return copy;
}

}  // namespace

long& value(const std::string& name) { return values[name]; }

void complain(const std::string& message) {
  lastComplaint = message;
  value("complaints")++;
  if (!value("quiet")) fprintf(stderr, "emulator: %s\n", message.c_str());
}

void fault(CUresult error, const std::string& message) {
  if (stickyError()) return;
  poison[activeDevice()] = error;
  complain(message);
}

CUresult stickyError() { return poison[activeDevice()]; }

Call::Call(const char* name) : name_(name) {
  deviceLock.lock();
  value(std::string("calls.") + name)++;
  long& countdown = value(std::string("fail.") + name);
  bool chosen = countdown > 0 && (value("failing") == kNoDevice || value("failing") == activeDevice());
  injected_ = chosen && --countdown == 0;
}

Call::~Call() { deviceLock.unlock(); }

CUresult Call::obstacle(CUresult whenInjected) const {
  if (!hasCurrentContext()) {
    return refuse(CUDA_ERROR_INVALID_CONTEXT, std::string(name_) + ": no context is current");
  }
  if (CUresult error = stickyError()) return error;
  return injected_ ? whenInjected : CUDA_SUCCESS;
}

void adopt(const char* kind, const void* handle) {
  handles[handle] = {kind, activeDevice()};
  value(std::string("live.") + kind)++;
}

bool isLiveOnAnyDevice(const char* kind, const void* handle) {
  auto found = handles.find(handle);
  if (found != handles.end() && found->second.kind == kind) return true;
  return refuse(false, std::string("a handle is not one of the live ") + kind);
}

bool isLive(const char* kind, const void* handle) {
  if (!isLiveOnAnyDevice(kind, handle)) return false;
  if (handles[handle].device == activeDevice()) return true;
  return refuse(false, std::string("one of the ") + kind + " is used on another device");
}

bool disown(const char* kind, const void* handle) {
  if (!hasCurrentContext()) {
    return refuse(false, std::string(kind) + " must be released with their context current");
  }
  if (!isLive(kind, handle)) return false;
  handles.erase(handle);
  value(std::string("live.") + kind)--;
  return true;
}

}  // namespace emulator

using namespace emulator;

#define JAVA_METHOD(type, name) \
  extern "C" JNIEXPORT type JNICALL Java_org_incnewton_tests_backends_Emulator_##name

JAVA_METHOD(jlong, get)(JNIEnv* java, jclass, jstring name) {
  std::lock_guard lock(deviceLock);
  return value(fromJava(java, name));
}

JAVA_METHOD(void, set)(JNIEnv* java, jclass, jstring name, jlong number) {
  std::lock_guard lock(deviceLock);
  value(fromJava(java, name)) = number;
}

// The names of all values that are not 0, one on a line.
JAVA_METHOD(jstring, names)(JNIEnv* java, jclass) {
  std::lock_guard lock(deviceLock);
  std::string names;
  for (const auto& [name, number] : values) {
    if (number) names += name + "\n";
  }
  return java->NewStringUTF(names.c_str());
}

JAVA_METHOD(jstring, lastComplaint)(JNIEnv* java, jclass) {
  std::lock_guard lock(deviceLock);
  return java->NewStringUTF(lastComplaint.c_str());
}

// Forgets the fault, the counters and the settings, but not what is still allocated.
JAVA_METHOD(void, reset)(JNIEnv*, jclass) {
  std::lock_guard lock(deviceLock);
  poison.clear();
  lastComplaint.clear();
  std::map<std::string, long> fresh = initialValues();
  for (const auto& [name, number] : values) {
    if (name.rfind("live.", 0) == 0) fresh[name] = number;
  }
  values = fresh;
}
