// The driver's devices and primary contexts.
#include <cstdio>
#include <vector>

#include "device.h"

using namespace emulator;

namespace {

bool initialised = false;
int retained[kMostDevices];
int runningDevice = kNoDevice;
thread_local std::vector<CUcontext> contextStack;

CUcontext primaryContext(CUdevice device) { return reinterpret_cast<CUcontext>(&retained[device]); }

bool isRetained(CUcontext context) { return deviceOf(context) != kNoDevice; }

CUresult checkDevice(CUdevice device) {
  if (!initialised) return refuse(CUDA_ERROR_NOT_INITIALIZED, "cuInit has not been called");
  bool exists = device >= 0 && device < value("devices") && device < kMostDevices;
  return exists ? CUDA_SUCCESS : CUDA_ERROR_INVALID_DEVICE;
}

std::string peerKey(int device, int peer) {
  return "peer." + std::to_string(device) + "." + std::to_string(peer);
}

}  // namespace

bool emulator::reaches(int device, int peer) { return value(peerKey(device, peer)); }

bool emulator::hasCurrentContext() {
  return !contextStack.empty() && isRetained(contextStack.back());
}

int emulator::deviceOf(CUcontext context) {
  for (CUdevice device = 0; device < kMostDevices; device++) {
    if (context == primaryContext(device) && retained[device] > 0) return device;
  }
  return kNoDevice;
}

int emulator::activeDevice() {
  if (runningDevice != kNoDevice) return runningDevice;
  return contextStack.empty() ? kNoDevice : deviceOf(contextStack.back());
}

OnDevice::OnDevice(int device) : before_(runningDevice) { runningDevice = device; }

OnDevice::~OnDevice() { runningDevice = before_; }

extern "C" {

CUresult cuInit(unsigned flags) {
  Call call("cuInit");
  if (flags != 0) return CUDA_ERROR_INVALID_VALUE;
  if (value("devices") == 0) return CUDA_ERROR_NO_DEVICE;
  initialised = true;
  return CUDA_SUCCESS;
}

CUresult cuDriverGetVersion(int* version) {
  Call call("cuDriverGetVersion");
  *version = value("driver");
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetCount(int* count) {
  Call call("cuDeviceGetCount");
  if (!initialised) return CUDA_ERROR_NOT_INITIALIZED;
  *count = value("devices");
  return CUDA_SUCCESS;
}

CUresult cuDeviceGet(CUdevice* device, int ordinal) {
  Call call("cuDeviceGet");
  *device = ordinal;
  return checkDevice(ordinal);
}

CUresult cuDeviceGetName(char* name, int length, CUdevice device) {
  Call call("cuDeviceGetName");
  snprintf(name, length, "Emulated device (not a GPU)");
  return checkDevice(device);
}

CUresult cuDeviceTotalMem_v2(size_t* bytes, CUdevice device) {
  Call call("cuDeviceTotalMem");
  *bytes = value("memory");
  return checkDevice(device);
}

CUresult cuDeviceGetAttribute(int* result, CUdevice_attribute attribute, CUdevice device) {
  Call call("cuDeviceGetAttribute");
  switch (attribute) {
    case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT:
      *result = value("multiprocessors");
      break;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR:
      *result = value("capability") / 10;
      break;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR:
      *result = value("capability") % 10;
      break;
    case CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO:
      *result = value("doubleRatio");
      break;
    // The clocks in kilohertz and the bus in bits are those of an A100.
    case CU_DEVICE_ATTRIBUTE_CLOCK_RATE:
      *result = 1410000;
      break;
    case CU_DEVICE_ATTRIBUTE_MEMORY_CLOCK_RATE:
      *result = 1215000;
      break;
    case CU_DEVICE_ATTRIBUTE_GLOBAL_MEMORY_BUS_WIDTH:
      *result = 5120;
      break;
    default:
      return refuse(CUDA_ERROR_INVALID_VALUE, "cuDeviceGetAttribute: attribute not emulated");
  }
  return checkDevice(device);
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
  Call call("cuDevicePrimaryCtxRetain");
  if (CUresult error = checkDevice(device)) return error;
  if (call.injectedFailure()) return CUDA_ERROR_OUT_OF_MEMORY;
  retained[device]++;
  *context = primaryContext(device);
  return CUDA_SUCCESS;
}

CUresult cuDeviceCanAccessPeer(int* can, CUdevice device, CUdevice peer) {
  Call call("cuDeviceCanAccessPeer");
  *can = device != peer && value("peers");
  if (CUresult error = checkDevice(device)) return error;
  return checkDevice(peer);
}

CUresult cuCtxEnablePeerAccess(CUcontext peerContext, unsigned flags) {
  Call call("cuCtxEnablePeerAccess");
  if (CUresult error = call.obstacle(CUDA_ERROR_TOO_MANY_PEERS)) return error;
  int peer = deviceOf(peerContext);
  if (flags != 0) return CUDA_ERROR_INVALID_VALUE;
  if (peer == kNoDevice || peer == activeDevice()) return CUDA_ERROR_INVALID_CONTEXT;
  if (!value("peers")) return CUDA_ERROR_PEER_ACCESS_UNSUPPORTED;
  if (reaches(activeDevice(), peer)) return CUDA_ERROR_PEER_ACCESS_ALREADY_ENABLED;
  value(peerKey(activeDevice(), peer)) = 1;
  return CUDA_SUCCESS;
}

CUresult cuCtxPushCurrent_v2(CUcontext context) {
  Call call("cuCtxPushCurrent");
  if (!isRetained(context)) {
    return refuse(CUDA_ERROR_INVALID_CONTEXT, "cuCtxPushCurrent: the context is not retained");
  }
  contextStack.push_back(context);
  value("live.pushes")++;
  value("device") = deviceOf(context);
  return CUDA_SUCCESS;
}

CUresult cuCtxPopCurrent_v2(CUcontext* context) {
  Call call("cuCtxPopCurrent");
  if (contextStack.empty()) {
    return refuse(CUDA_ERROR_INVALID_CONTEXT, "cuCtxPopCurrent: no context is current");
  }
  if (context) *context = contextStack.back();
  contextStack.pop_back();
  value("live.pushes")--;
  return CUDA_SUCCESS;
}

}  // extern "C"
