// The emulated device, as the stand-ins for the driver, cuBLAS and cuSOLVER share it.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "nvidia.h"

namespace emulator {

// ---- Counters, settings and faults (control.cpp) ----

// The counter or setting of this name; native-build/README.md lists them.
long& value(const std::string& name);

// Says on standard error what a caller did wrong, and keeps the text for tests.
void complain(const std::string& message);

template <class Status>
Status refuse(Status status, const std::string& message) {
  complain(message);
  return status;
}

// With the setting "dry", work is checked and counted but never run, so any size costs nothing.
inline bool isDry() { return value("dry") != 0; }

// Poisons the active device, as a fault in a kernel does: every later call returns the error.
void fault(CUresult error, const std::string& message);
CUresult stickyError();

// Opens every entry point: takes the device's lock, counts the call and injects failures.
class Call {
 public:
  explicit Call(const char* name);
  ~Call();
  Call(const Call&) = delete;

  bool injectedFailure() const { return injected_; }

  // Why the call cannot go on: no current context, a poisoned one, or an injected failure.
  CUresult obstacle(CUresult whenInjected = CUDA_ERROR_UNKNOWN) const;

 private:
  const char* name_;
  bool injected_;
};

// Live handles by kind, each on the device that made it. The counter "live.KIND" counts them.
void adopt(const char* kind, const void* handle);
bool isLive(const char* kind, const void* handle);
bool isLiveOnAnyDevice(const char* kind, const void* handle);
bool disown(const char* kind, const void* handle);

// ---- Contexts (contexts.cpp) ----

constexpr int kMostDevices = 16;
constexpr int kNoDevice = -1;

bool hasCurrentContext();
int deviceOf(CUcontext context);

// Whether one device has been given access to the other's memory. A copy needs the host otherwise.
bool reaches(int device, int peer);

// The device whose stream is running, or else that of the current context.
int activeDevice();

// Makes a device the active one for as long as it lives.
class OnDevice {
 public:
  explicit OnDevice(int device);
  ~OnDevice();
  OnDevice(const OnDevice&) = delete;

 private:
  int before_;
};

// ---- Memory (memory.cpp) ----

bool inDeviceSpace(uintptr_t address);

// The device on which the bytes lie inside one live allocation, or kNoDevice.
int ownerOf(uintptr_t address, size_t bytes);

inline bool isAllocated(uintptr_t address, size_t bytes) {
  int owner = ownerOf(address, bytes);
  return owner != kNoDevice && owner == activeDevice();
}

// Why bytes are not the active device's, as the end of a sentence.
inline const char* whyNotAllocated(uintptr_t address, size_t bytes) {
  return ownerOf(address, bytes) == kNoDevice ? "outside its device allocation" : "on another device";
}

// A word for every two bytes of device memory, in which watch.cpp notes who touched them.
uint32_t* shadowOf(uintptr_t address);
void clearShadow();

// Device memory is mapped only while one of these lives, so the host cannot dereference it.
struct DeviceAccess {
  DeviceAccess();
  ~DeviceAccess();
};

// ---- Streams (streams.cpp) ----

// Defers the work until something waits for it.
CUresult enqueue(CUstream stream, std::function<void()> work);

}  // namespace emulator
