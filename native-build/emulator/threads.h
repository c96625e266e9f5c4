// What a compiled kernel and the emulated device know of each other.
#pragma once

#include <cstddef>
#include <cstdint>

namespace emulator {

struct Extent {
  unsigned x, y, z;
};

// One kernel of a module, which exports it under the name "describe_KERNEL".
struct KernelDescription {
  void (*run)(const char* arguments);
  size_t argumentBytes;
  unsigned mostThreads;
  char* sharedBegin;  // A module's only writable variables are its shared memory.
  char* sharedEnd;
};

enum class Collective { kShuffle, kBallot, kSync };

// These are called by a kernel's threads.
Extent threadIndex() __attribute__((const));
Extent blockIndex() __attribute__((const));
Extent blockShape() __attribute__((const));
Extent gridShape() __attribute__((const));
void* dynamicSharedMemory();
void waitForBlock(int line);
uint64_t meetWarp(Collective collective, unsigned mask, uint64_t offer, int sourceLane);
void watchAtomic(const void* address, size_t bytes);

}  // namespace emulator
