// Runs a grid: one block at a time, its threads as fibers, both in shuffled order.
#include "grid.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>

// Saves this fiber's stack pointer in *from and resumes the fiber whose stack pointer is `to`.
// swapcontext would do, but its system call makes a warp shuffle fifty times slower.
extern "C" void switchFiber(void** from, void* to);
asm(R"(
  .text
  .type switchFiber, @function
switchFiber:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  pop %rax
  jmp *%rax
)");

namespace emulator {

Running running;

namespace {

constexpr size_t kStackBytes = 128 * 1024 + 320;  // Not a power of two, for the cache's sake.
constexpr int kSavedRegisters = 6;

enum class State { kReady, kAtCollective, kAtBarrier, kExited };

struct Fiber {
  void* stackPointer;
  State state;
  int barrierLine;
  Collective collective;
  unsigned mask;
  int sourceLane;
  uint64_t offer, result;
};

char* const stacks =
    static_cast<char*>(mmap(nullptr, kMostThreads * kStackBytes, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
Fiber fibers[kMostThreads];
void* scheduler;
uint64_t currentBlock;
uint64_t randomState;

uint64_t volume(Extent shape) { return uint64_t{shape.x} * shape.y * shape.z; }

Extent unflatten(uint64_t index, Extent shape) {
  return {unsigned(index % shape.x), unsigned(index / shape.x % shape.y),
          unsigned(index / shape.x / shape.y)};
}

std::vector<unsigned> shuffled(size_t count) {
  std::vector<unsigned> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (size_t i = count; i > 1; i--) {
    randomState = randomState * 6364136223846793005u + 1442695040888963407u;
    std::swap(order[i - 1], order[(randomState >> 32) * i >> 32]);
  }
  return order;
}

void pause(State state) {
  Fiber& fiber = fibers[running.thread];
  fiber.state = state;
  switchFiber(&fiber.stackPointer, scheduler);
}

void fiberMain() {
  running.launch->kernel.run(running.launch->arguments.data());
  pause(State::kExited);
}

void prepare(unsigned thread) {
  // A function expects its stack 8 bytes short of 16-byte alignment, as after a call.
  void** top = reinterpret_cast<void**>(stacks + (thread + 1) * kStackBytes) - 2;
  *top = reinterpret_cast<void*>(fiberMain);
  fibers[thread].stackPointer = top - kSavedRegisters;
  fibers[thread].state = State::kReady;
}

void resume(unsigned thread) {
  auto bottom = reinterpret_cast<uintptr_t>(stacks + thread * kStackBytes);
  running.thread = thread;
  running.stack = {bottom, bottom + kStackBytes};
  switchFiber(&scheduler, fibers[thread].stackPointer);
}

void failBlock(const std::string& what) {
  fault(CUDA_ERROR_LAUNCH_FAILED, "kernel " + running.launch->name + ": " + what);
}

// Completes the collective that the leader waits in, if all the lanes it names have joined.
bool complete(Fiber* lanes, unsigned laneCount, const Fiber& leader) {
  unsigned present = 0;
  uint64_t votes = 0;
  for (unsigned lane = 0; lane < laneCount; lane++) {
    const Fiber& fiber = lanes[lane];
    if (!(leader.mask >> lane & 1) || fiber.state == State::kExited) continue;
    if (fiber.state != State::kAtCollective || fiber.mask != leader.mask ||
        fiber.collective != leader.collective) {
      return false;
    }
    present |= 1u << lane;
    votes |= uint64_t{fiber.offer != 0} << lane;
  }
  if (leader.collective == Collective::kSync) running.warpClock++;
  for (unsigned lane = 0; lane < laneCount; lane++) {
    if (!(present >> lane & 1)) continue;
    Fiber& fiber = lanes[lane];
    fiber.state = State::kReady;
    if (fiber.collective != Collective::kShuffle) {
      fiber.result = votes;
    } else {
      // What an absent lane offers is undefined: here, a NaN.
      fiber.result = present >> fiber.sourceLane & 1 ? lanes[fiber.sourceLane].offer : ~uint64_t{0};
    }
  }
  return true;
}

// Runs one warp until each of its threads has exited or waits for the block.
void runWarp(unsigned firstThread, unsigned laneCount) {
  Fiber* lanes = fibers + firstThread;
  std::vector<unsigned> order = shuffled(laneCount);
  for (bool progress = true; progress;) {
    for (unsigned lane : order) {
      if (lanes[lane].state == State::kReady) resume(firstThread + lane);
    }
    if (stickyError()) return;
    bool waiting = false;
    progress = false;
    for (unsigned lane = 0; lane < laneCount; lane++) {
      if (lanes[lane].state != State::kAtCollective) continue;
      waiting = true;
      progress |= complete(lanes, laneCount, lanes[lane]);
    }
    if (waiting && !progress) failBlock("a warp operation names lanes that never reach it");
  }
}

// Lets the threads through their barrier, and returns whether there were any.
bool openBarrier(unsigned threads) {
  int line = 0;
  for (unsigned thread = 0; thread < threads; thread++) {
    Fiber& fiber = fibers[thread];
    if (fiber.state != State::kAtBarrier) continue;
    if (line && line != fiber.barrierLine) failBlock("threads wait at different barriers");
    line = fiber.barrierLine;
    fiber.state = State::kReady;
  }
  running.blockClock++;
  return line != 0;
}

void runBlock(unsigned threads) {
  for (unsigned thread = 0; thread < threads; thread++) prepare(thread);
  running.blockStart = ++running.blockClock;
  running.sharedBytesWritten = 0;
  do {
    for (unsigned warp : shuffled((threads + kWarpSize - 1) / kWarpSize)) {
      runWarp(warp * kWarpSize, std::min(kWarpSize, threads - warp * kWarpSize));
      if (stickyError()) return;
    }
  } while (openBarrier(threads));
}

}  // namespace

void runGrid(const Launch& launch) {
  running.launch = &launch;
  randomState = value("seed")++;
  running.device = activeDevice();
  if (running.block + volume(launch.grid) >= kMostBlockNumbers) {
    clearShadow();
    running.block = 0;
  }
  running.firstBlock = running.block + 1;
  for (unsigned block : shuffled(volume(launch.grid))) {
    running.block++;
    currentBlock = block;
    runBlock(volume(launch.block));
    if (stickyError()) return;
  }
}

void trap(CUresult error, const std::string& what) {
  fault(error, "kernel " + running.launch->name + ", block " + std::to_string(currentBlock) +
                   ", thread " + std::to_string(running.thread) + ": " + what);
  pause(State::kExited);
  abort();
}

Extent threadIndex() { return unflatten(running.thread, running.launch->block); }
Extent blockIndex() { return unflatten(currentBlock, running.launch->grid); }
Extent blockShape() { return running.launch->block; }
Extent gridShape() { return running.launch->grid; }

void waitForBlock(int line) {
  fibers[running.thread].barrierLine = line;
  pause(State::kAtBarrier);
}

uint64_t meetWarp(Collective collective, unsigned mask, uint64_t offer, int sourceLane) {
  if (!(mask >> running.thread % kWarpSize & 1)) {
    trap(CUDA_ERROR_LAUNCH_FAILED, "a warp operation's mask leaves out its caller");
  }
  Fiber& fiber = fibers[running.thread];
  fiber.collective = collective;
  fiber.mask = mask;
  fiber.offer = offer;
  fiber.sourceLane = sourceLane;
  pause(State::kAtCollective);
  return fiber.result;
}

}  // namespace emulator
