// Each device's own memory, pinned memory, and the copies between them.
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <map>
#include <vector>

#include "device.h"

using namespace emulator;

namespace {

constexpr size_t kPage = 4096;
constexpr size_t kGuard = 16 * kPage;
constexpr size_t kAddressSpace = size_t{256} << 30;
constexpr int kNotANumber = 0xff;  // Repeated, this byte is a NaN in both precisions.

// Beyond this, memory is left to the system's untouched zero pages, so that a test can afford a
// matrix of more than 2³¹ entries.
constexpr size_t kMostFilled = size_t{64} << 20;

void* reserve(size_t bytes, int protection) {
  void* start = mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  madvise(start, bytes, MADV_NOHUGEPAGE);
  return start;
}

// Addresses are not reused until everything is freed, so a stale pointer stays invalid.
const uintptr_t deviceBase = reinterpret_cast<uintptr_t>(reserve(kAddressSpace, PROT_NONE));
uint32_t* const shadow = static_cast<uint32_t*>(reserve(2 * kAddressSpace, PROT_READ | PROT_WRITE));

// The allocation that a page belongs to. A guard page's ends at 0.
struct Owner {
  uintptr_t end = 0;
  int device = kNoDevice;
};

size_t used = 0;
int accessDepth = 0;
std::vector<Owner> owners;
std::map<uintptr_t, size_t> allocations;
std::map<uintptr_t, size_t> pinned;

size_t wholePages(size_t bytes) { return (bytes + kPage - 1) / kPage * kPage; }

void* toPointer(uintptr_t address) { return reinterpret_cast<void*>(address); }

void markPages(uintptr_t start, size_t bytes, Owner owner) {
  std::fill_n(owners.begin() + (start - deviceBase) / kPage, wholePages(bytes) / kPage, owner);
}

long& heldOnDevice() { return value("live.bytes." + std::to_string(activeDevice())); }

void fill(uintptr_t start, unsigned char byte, size_t bytes) {
  if (isDry()) return;
  size_t dropped = byte == 0 && bytes > kMostFilled && start % kPage == 0 ? bytes / kPage * kPage : 0;
  madvise(toPointer(start), dropped, MADV_DONTNEED);
  memset(toPointer(start + dropped), byte, bytes - dropped);
}

bool isPinned(const void* host, size_t bytes) {
  auto address = reinterpret_cast<uintptr_t>(host);
  auto after = pinned.upper_bound(address);
  if (after == pinned.begin()) return false;
  auto [start, size] = *--after;
  return address + bytes <= start + size;
}

void countTransfer(const std::string& direction, long bytes) {
  value("bytes." + direction) += bytes;
  value("largest." + direction) = std::max(value("largest." + direction), bytes);
}

// Checks a copy when it is asked for and again when it runs, by when its memory may be gone.
CUresult enqueueCopy(const char* name, CUstream stream, void* to, const void* from, size_t bytes,
                     std::function<bool()> isValid) {
  if (!isValid()) {
    return refuse(CUDA_ERROR_INVALID_VALUE,
                  std::string(name) + ": outside this device's allocations or a pinned buffer");
  }
  return enqueue(stream, [=] {
    if (!isValid()) {
      fault(CUDA_ERROR_ILLEGAL_ADDRESS, std::string(name) + ": memory was freed before the copy");
    } else if (!isDry()) {
      memcpy(to, from, bytes);
    } else if (isPinned(to, bytes)) {
      // Doubles read as 1, which is a valid pivot and no optimum; a lone int reads as 0.
      memset(to, 0, bytes);
      std::fill_n(static_cast<double*>(to), bytes / sizeof(double), 1.0);
    }
  });
}

}  // namespace

bool emulator::inDeviceSpace(uintptr_t address) { return address - deviceBase < kAddressSpace; }

int emulator::ownerOf(uintptr_t address, size_t bytes) {
  size_t offset = address - deviceBase;
  if (offset >= used) return kNoDevice;
  const Owner& owner = owners[offset / kPage];
  return address + bytes <= owner.end ? owner.device : kNoDevice;
}

uint32_t* emulator::shadowOf(uintptr_t address) { return shadow + (address - deviceBase) / 2; }

void emulator::clearShadow() { madvise(shadow, 2 * kAddressSpace, MADV_DONTNEED); }

DeviceAccess::DeviceAccess() {
  if (accessDepth++ == 0) mprotect(toPointer(deviceBase), used, PROT_READ | PROT_WRITE);
}

DeviceAccess::~DeviceAccess() {
  if (--accessDepth == 0) mprotect(toPointer(deviceBase), used, PROT_NONE);
}

extern "C" {

CUresult cuMemGetInfo_v2(size_t* free, size_t* total) {
  Call call("cuMemGetInfo");
  if (CUresult error = call.obstacle()) return error;
  *total = value("memory");
  *free = std::max(0L, value("memory") - heldOnDevice());
  return CUDA_SUCCESS;
}

CUresult cuMemAlloc_v2(CUdeviceptr* pointer, size_t bytes) {
  Call call("cuMemAlloc");
  if (CUresult error = call.obstacle(CUDA_ERROR_OUT_OF_MEMORY)) return error;
  if (bytes == 0) return refuse(CUDA_ERROR_INVALID_VALUE, "cuMemAlloc: no bytes");
  size_t span = kGuard + wholePages(bytes);
  if (heldOnDevice() + bytes > size_t(value("memory")) || used + span > kAddressSpace) {
    return CUDA_ERROR_OUT_OF_MEMORY;
  }
  uintptr_t start = deviceBase + used + kGuard;
  used += span;
  owners.resize(used / kPage);
  markPages(start, bytes, {start + bytes, activeDevice()});
  allocations[start] = bytes;
  adopt("allocations", toPointer(start));
  value("peak.bytes") = std::max(value("peak.bytes"), heldOnDevice() += bytes);
  value("live.bytes") += bytes;
  DeviceAccess access;
  fill(start, kNotANumber, std::min(bytes, kMostFilled));
  *pointer = start;
  return CUDA_SUCCESS;
}

// Unlike most drivers this does not wait for pending work, since NVIDIA only says that it may.
CUresult cuMemFree_v2(CUdeviceptr pointer) {
  Call call("cuMemFree");
  if (!disown("allocations", toPointer(pointer))) return CUDA_ERROR_INVALID_VALUE;
  size_t bytes = allocations.extract(pointer).mapped();
  markPages(pointer, bytes, {});
  madvise(toPointer(pointer), wholePages(bytes), MADV_DONTNEED);
  madvise(shadowOf(pointer), 2 * wholePages(bytes), MADV_DONTNEED);
  heldOnDevice() -= bytes;
  value("live.bytes") -= bytes;
  if (allocations.empty()) used = 0;
  return stickyError();
}

CUresult cuMemHostAlloc(void** pointer, size_t bytes, unsigned flags) {
  Call call("cuMemHostAlloc");
  *pointer = nullptr;
  if (CUresult error = call.obstacle(CUDA_ERROR_OUT_OF_MEMORY)) return error;
  if (bytes == 0 || flags > 7) return refuse(CUDA_ERROR_INVALID_VALUE, "cuMemHostAlloc: bad request");
  *pointer = aligned_alloc(kPage, wholePages(bytes));
  if (!*pointer) return CUDA_ERROR_OUT_OF_MEMORY;
  memset(*pointer, kNotANumber, bytes);
  pinned[reinterpret_cast<uintptr_t>(*pointer)] = bytes;
  adopt("pinned", *pointer);
  return CUDA_SUCCESS;
}

CUresult cuMemFreeHost(void* pointer) {
  Call call("cuMemFreeHost");
  if (!disown("pinned", pointer)) return CUDA_ERROR_INVALID_VALUE;
  pinned.erase(reinterpret_cast<uintptr_t>(pointer));
  free(pointer);
  return stickyError();
}

// A real driver accepts pageable host memory too, and then blocks. Here that is a mistake.
CUresult cuMemcpyHtoDAsync_v2(CUdeviceptr to, const void* from, size_t bytes, CUstream stream) {
  Call call("cuMemcpyHtoDAsync");
  if (CUresult error = call.obstacle()) return error;
  countTransfer("toDevice", bytes);
  return enqueueCopy("cuMemcpyHtoDAsync", stream, toPointer(to), from, bytes,
                     [=] { return isAllocated(to, bytes) && isPinned(from, bytes); });
}

CUresult cuMemcpyDtoHAsync_v2(void* to, CUdeviceptr from, size_t bytes, CUstream stream) {
  Call call("cuMemcpyDtoHAsync");
  if (CUresult error = call.obstacle()) return error;
  countTransfer("toHost", bytes);
  return enqueueCopy("cuMemcpyDtoHAsync", stream, to, toPointer(from), bytes,
                     [=] { return isAllocated(from, bytes) && isPinned(to, bytes); });
}

CUresult cuMemcpyDtoDAsync_v2(CUdeviceptr to, CUdeviceptr from, size_t bytes, CUstream stream) {
  Call call("cuMemcpyDtoDAsync");
  if (CUresult error = call.obstacle()) return error;
  if (to < from + bytes && from < to + bytes) {
    return refuse(CUDA_ERROR_INVALID_VALUE, "cuMemcpyDtoDAsync: the ranges overlap");
  }
  return enqueueCopy("cuMemcpyDtoDAsync", stream, toPointer(to), toPointer(from), bytes,
                     [=] { return isAllocated(to, bytes) && isAllocated(from, bytes); });
}

CUresult cuMemcpyPeerAsync(CUdeviceptr to, CUcontext toContext, CUdeviceptr from,
                           CUcontext fromContext, size_t bytes, CUstream stream) {
  Call call("cuMemcpyPeerAsync");
  if (CUresult error = call.obstacle()) return error;
  int target = deviceOf(toContext), source = deviceOf(fromContext);
  if (target == kNoDevice || source == kNoDevice) return CUDA_ERROR_INVALID_CONTEXT;
  countTransfer("betweenDevices", bytes);
  if (source != target && !reaches(target, source)) value("bytes.throughHost") += bytes;
  return enqueueCopy("cuMemcpyPeerAsync", stream, toPointer(to), toPointer(from), bytes, [=] {
    return ownerOf(to, bytes) == target && ownerOf(from, bytes) == source;
  });
}

CUresult cuMemsetD8Async(CUdeviceptr to, unsigned char byte, size_t bytes, CUstream stream) {
  Call call("cuMemsetD8Async");
  if (CUresult error = call.obstacle()) return error;
  if (!isAllocated(to, bytes)) {
    return refuse(CUDA_ERROR_INVALID_VALUE, "cuMemsetD8Async: outside this device's allocations");
  }
  return enqueue(stream, [=] {
    if (isAllocated(to, bytes)) {
      fill(to, byte, bytes);
    } else {
      fault(CUDA_ERROR_ILLEGAL_ADDRESS, "cuMemsetD8Async: memory was freed before it ran");
    }
  });
}

}  // extern "C"
