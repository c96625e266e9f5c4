// The CUDA language for g++: included ahead of a kernel's unchanged source.
#pragma once

#include <math.h>

#include <utility>

#include "threads.h"

#define __global__
#define __device__
#define __host__
#define __constant__ const
#define __shared__ static
#define __forceinline__ inline
#define __noinline__
#define __launch_bounds__(...)
#define __align__(bytes) __attribute__((aligned(bytes)))
#define threadIdx (emulator::threadIndex())
#define blockIdx (emulator::blockIndex())
#define blockDim (emulator::blockShape())
#define gridDim (emulator::gridShape())
#define __syncthreads() emulator::waitForBlock(__LINE__)
#define UNWATCHED __attribute__((no_sanitize("thread"), noinline))

constexpr int warpSize = 32;

extern "C" __attribute__((visibility("hidden"))) char __bss_start[], _end[];

namespace emulator {

template <class To, class From>
inline To sameBits(From from) {
  To to{};
  __builtin_memcpy(&to, &from, sizeof(To) < sizeof(From) ? sizeof(To) : sizeof(From));
  return to;
}

inline int lane() {
  return (threadIdx.x + blockDim.x * (threadIdx.y + blockDim.y * threadIdx.z)) % warpSize;
}

template <class T>
inline T shuffle(unsigned mask, T offer, int sourceLane) {
  return sameBits<T>(meetWarp(Collective::kShuffle, mask, sameBits<uint64_t>(offer), sourceLane));
}

// Fibers only switch at barriers, so a plain update is atomic. The shuffled order does the rest.
template <class T, class Update>
UNWATCHED T atomically(T* address, Update update) {
  watchAtomic(address, sizeof(T));
  T old = *address;
  *address = update(old);
  return old;
}

// Recovers a kernel's argument types, and so the layout of its packed arguments.
template <auto kernel>
struct Signature;

template <class... Types, void (*kernel)(Types...)>
struct Signature<kernel> {
  // Where argument `index` begins, or with `ending` where it ends.
  static constexpr size_t offset(size_t index, bool ending) {
    size_t sizes[] = {0, sizeof(Types)...}, alignments[] = {1, alignof(Types)...}, end = 0;
    for (size_t i = 1; i <= index; i++) {
      end = (end + alignments[i] - 1) / alignments[i] * alignments[i] + sizes[i];
    }
    return ending ? end : end - sizes[index];
  }

  template <size_t... Index>
  UNWATCHED static void unpack(const char* packed, std::index_sequence<Index...>) {
    kernel(*reinterpret_cast<const Types*>(
        packed + std::integral_constant<size_t, offset(Index + 1, false)>::value)...);
  }

  static void run(const char* packed) { unpack(packed, std::index_sequence_for<Types...>()); }

  static constexpr size_t kBytes = offset(sizeof...(Types), true);
};

}  // namespace emulator

#define DESCRIBE(kernel, mostThreads, ...)                                       \
  extern "C" UNWATCHED emulator::KernelDescription describe_##kernel() {         \
    using Signature = emulator::Signature<kernel>;                               \
    return {Signature::run, Signature::kBytes, mostThreads, __bss_start, _end}; \
  }

inline void __syncwarp(unsigned mask = ~0u) {
  emulator::meetWarp(emulator::Collective::kSync, mask, 0, 0);
}

inline unsigned __ballot_sync(unsigned mask, int vote) {
  return emulator::meetWarp(emulator::Collective::kBallot, mask, vote != 0, 0);
}

inline int __any_sync(unsigned mask, int vote) { return __ballot_sync(mask, vote) != 0; }

template <class T>
inline T __shfl_sync(unsigned mask, T offer, int source, int width = warpSize) {
  return emulator::shuffle(mask, offer, (emulator::lane() & -width) | (source & (width - 1)));
}

template <class T>
inline T __shfl_xor_sync(unsigned mask, T offer, int flip, int width = warpSize) {
  int lane = emulator::lane(), source = lane ^ flip;
  return emulator::shuffle(mask, offer, source <= (lane | (width - 1)) ? source : lane);
}

template <class T>
inline T __shfl_down_sync(unsigned mask, T offer, unsigned delta, int width = warpSize) {
  int lane = emulator::lane(), source = lane + delta;
  return emulator::shuffle(mask, offer, source <= (lane | (width - 1)) ? source : lane);
}

template <class T>
inline T __shfl_up_sync(unsigned mask, T offer, unsigned delta, int width = warpSize) {
  int lane = emulator::lane(), source = lane - delta;
  return emulator::shuffle(mask, offer, source >= (lane & -width) ? source : lane);
}

#define NUMBER_FUNCTIONS(T)                                                      \
  inline T min(T a, T b) { return b < a || a != a ? b : a; }                     \
  inline T max(T a, T b) { return b > a || a != a ? b : a; }                     \
  inline T __ldg(const T* address) { return *address; }
#define ATOMIC(T, name, update)                                                  \
  inline T name(T* address, T operand) {                                         \
    return emulator::atomically(address, [operand](T old) { return update; });  \
  }
#define WHOLE_ATOMICS(T)                  \
  ATOMIC(T, atomicAdd, old + operand)     \
  ATOMIC(T, atomicMin, min(old, operand)) \
  ATOMIC(T, atomicMax, max(old, operand))

NUMBER_FUNCTIONS(unsigned short)
NUMBER_FUNCTIONS(int)
NUMBER_FUNCTIONS(unsigned)
NUMBER_FUNCTIONS(long long)
NUMBER_FUNCTIONS(unsigned long long)
NUMBER_FUNCTIONS(float)
NUMBER_FUNCTIONS(double)
WHOLE_ATOMICS(int)
WHOLE_ATOMICS(unsigned)
WHOLE_ATOMICS(unsigned long long)
ATOMIC(float, atomicAdd, old + operand)
ATOMIC(double, atomicAdd, old + operand)

inline int __popc(unsigned bits) { return __builtin_popcount(bits); }
inline int __ffs(int bits) { return __builtin_ffs(bits); }
inline double __dadd_rn(double a, double b) { return a + b; }
inline double __dmul_rn(double a, double b) { return a * b; }
inline double rsqrt(double x) { return 1 / sqrt(x); }
inline float rsqrtf(float x) { return 1 / sqrtf(x); }
inline float __uint_as_float(unsigned bits) { return emulator::sameBits<float>(bits); }
inline unsigned __float_as_uint(float x) { return emulator::sameBits<unsigned>(x); }
inline double __longlong_as_double(long long bits) { return emulator::sameBits<double>(bits); }
inline long long __double_as_longlong(double x) { return emulator::sameBits<long long>(x); }
