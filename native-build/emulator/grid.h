// Runs a launch (grid.cpp) while every memory access of its threads is checked (watch.cpp).
#pragma once

#include <string>
#include <vector>

#include "device.h"
#include "threads.h"

namespace emulator {

constexpr unsigned kWarpSize = 32;
constexpr unsigned kMostThreads = 1024;
constexpr size_t kMostSharedBytes = 48 * 1024;

struct Range {
  uintptr_t begin, end;

  bool holds(uintptr_t address, size_t bytes) const {
    return address >= begin && address + bytes <= end;
  }
};

struct Launch {
  std::string name;
  KernelDescription kernel;
  Range image;  // The module's code and constants.
  Extent grid, block;
  size_t dynamicSharedBytes;
  std::vector<char> arguments;
};

// The thread that is running. Clocks tick at barriers and never go back.
struct Running {
  const Launch* launch;
  unsigned thread;
  Range stack;
  uint64_t blockStart;  // The block clock when this block began.
  uint64_t blockClock;  // Ticks at __syncthreads.
  uint64_t warpClock;   // Ticks at __syncwarp.
  size_t sharedBytesWritten;
  int device;
  uint32_t firstBlock, block;  // Blocks are numbered as they run, across launches.
};
extern Running running;

// Global memory's shadow has room for block numbers below this.
constexpr uint32_t kMostBlockNumbers = 1 << 26;

void runGrid(const Launch& launch);

// Poisons the context and abandons the launch, from inside one of its threads.
[[noreturn]] void trap(CUresult error, const std::string& what);

}  // namespace emulator
