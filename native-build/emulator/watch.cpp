// Checks every load and store of a kernel: device, bounds, alignment and races.
// Kernels are compiled with -fsanitize=thread, whose hooks are implemented here, not by its library.
#include <algorithm>

#include "grid.h"

namespace emulator {
namespace {

enum class Access { kRead, kWrite, kAtomic };

// Who touched a word of shared memory since the last barrier.
struct Touch {
  uint64_t blockClock = 0, warpClock = 0;
  unsigned thread = 0;
  bool severalThreads = false, severalWarps = false;

  bool racesWithRunningThread() const {
    if (blockClock != running.blockClock) return false;
    if (severalWarps || thread / kWarpSize != running.thread / kWarpSize) return true;
    return warpClock == running.warpClock && (severalThreads || thread != running.thread);
  }

  void record() {
    bool samePhase = blockClock == running.blockClock;
    severalWarps = samePhase && (severalWarps || thread / kWarpSize != running.thread / kWarpSize);
    severalThreads = samePhase && warpClock == running.warpClock &&
                     (severalThreads || thread != running.thread);
    blockClock = running.blockClock;
    warpClock = running.warpClock;
    thread = running.thread;
  }
};

struct Word {
  Touch read, write, atomic;
};

alignas(16) char dynamicShared[kMostSharedBytes];
std::vector<Word> dynamicWords, staticWords;

void watchWord(Word& word, size_t bytes, Access access) {
  if (word.write.racesWithRunningThread() ||
      (access != Access::kRead && word.read.racesWithRunningThread()) ||
      (access != Access::kAtomic && word.atomic.racesWithRunningThread())) {
    trap(CUDA_ERROR_LAUNCH_FAILED, "race in shared memory: a barrier is missing");
  }
  if (word.write.blockClock < running.blockStart) {
    if (access != Access::kWrite) {
      trap(CUDA_ERROR_LAUNCH_FAILED,
           "read of shared memory that nothing has written: is a barrier missing?");
    }
    running.sharedBytesWritten += bytes;
    if (running.sharedBytesWritten > kMostSharedBytes) {
      trap(CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES, "more than 48 KiB of shared memory");
    }
  }
  (access == Access::kRead ? word.read : access == Access::kWrite ? word.write : word.atomic)
      .record();
}

void watchShared(std::vector<Word>& words, size_t offset, size_t bytes, Access access) {
  if (words.size() < offset + bytes) words.resize(offset + bytes);
  size_t step = std::min<size_t>(bytes, 4);
  for (size_t at = offset; at < offset + bytes; at += step) watchWord(words[at], step, access);
}

// A word of global memory's shadow: the last block to touch it, a bit for each kind of access by
// that block, and the same for the launch's earlier blocks. Nothing orders two blocks of a launch,
// so they may share a word only if both read it or both use atomics.
void watchGlobal(uintptr_t address, size_t bytes, Access access) {
  uint32_t kind = 1u << int(access), harmless = access == Access::kWrite ? 0 : kind;
  for (size_t at = 0; at < bytes; at += 4) {
    uint32_t& word = *shadowOf(address + at);
    uint32_t block = word >> 6, own = word >> 3 & 7, earlier = word & 7;
    if (block != running.block) {
      earlier = block < running.firstBlock ? 0 : earlier | own;
      own = 0;
    }
    if (earlier & ~harmless) trap(CUDA_ERROR_LAUNCH_FAILED, "race between blocks in global memory");
    word = running.block << 6 | (own | kind) << 3 | earlier;
  }
}

Range rangeOf(const char* begin, size_t bytes) {
  auto address = reinterpret_cast<uintptr_t>(begin);
  return {address, address + bytes};
}

void watch(const void* pointer, size_t bytes, size_t alignment, Access access) {
  auto address = reinterpret_cast<uintptr_t>(pointer);
  if (running.stack.holds(address, bytes)) return;
  if (address & (alignment - 1)) trap(CUDA_ERROR_MISALIGNED_ADDRESS, "misaligned address");
  int owner = ownerOf(address, bytes);
  if (owner == running.device) return watchGlobal(address, bytes, access);
  if (owner != kNoDevice) trap(CUDA_ERROR_ILLEGAL_ADDRESS, "a pointer to memory on another device");

  const Launch& launch = *running.launch;
  Range fixed = rangeOf(launch.kernel.sharedBegin, launch.kernel.sharedEnd - launch.kernel.sharedBegin);
  Range dynamic = rangeOf(dynamicShared, launch.dynamicSharedBytes);
  if (fixed.holds(address, bytes)) {
    watchShared(staticWords, address - fixed.begin, bytes, access);
  } else if (dynamic.holds(address, bytes)) {
    watchShared(dynamicWords, address - dynamic.begin, bytes, access);
  } else if (access != Access::kRead || !launch.image.holds(address, bytes)) {
    trap(CUDA_ERROR_ILLEGAL_ADDRESS,
         std::string(access == Access::kRead ? "read" : "write") +
             (inDeviceSpace(address) ? " out of bounds" : " outside device memory"));
  }
}

}  // namespace

void* dynamicSharedMemory() { return dynamicShared; }

void watchAtomic(const void* address, size_t bytes) {
  watch(address, bytes, bytes, Access::kAtomic);
}

}  // namespace emulator

using emulator::Access;
using emulator::watch;

// g++ may join neighbouring accesses into one of 16 bytes, which needs no alignment of its own.
#define HOOKS(bytes, alignment)                                                      \
  void __tsan_read##bytes(void* at) { watch(at, bytes, alignment, Access::kRead); } \
  void __tsan_write##bytes(void* at) { watch(at, bytes, alignment, Access::kWrite); }

extern "C" {
HOOKS(1, 1)
HOOKS(2, 2)
HOOKS(4, 4)
HOOKS(8, 8)
HOOKS(16, 4)
void __tsan_read_range(void* at, size_t bytes) { watch(at, bytes, 1, Access::kRead); }
void __tsan_write_range(void* at, size_t bytes) { watch(at, bytes, 1, Access::kWrite); }
void __tsan_init() {}
}
