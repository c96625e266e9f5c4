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

// Poisons the context, as a fault in a kernel does: every later call returns the error.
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

// Live handles by kind. Each kind's count is the counter "live.KIND".
void adopt(const char* kind, const void* handle);
bool isLive(const char* kind, const void* handle);
bool disown(const char* kind, const void* handle);

// ---- Contexts (contexts.cpp) ----

bool hasCurrentContext();

// ---- Memory (memory.cpp) ----

bool inDeviceSpace(uintptr_t address);

// Whether the bytes lie inside one live device allocation.
bool isAllocated(uintptr_t address, size_t bytes);

// Device memory is mapped only while one of these lives, so the host cannot dereference it.
struct DeviceAccess {
  DeviceAccess();
  ~DeviceAccess();
};

// ---- Streams (streams.cpp) ----

// Defers the work until something waits for it.
CUresult enqueue(CUstream stream, std::function<void()> work);

}  // namespace emulator
