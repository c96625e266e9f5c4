// Launch shape, grid-stride loops and reductions. Sums run in a fixed order.
#pragma once

// Every kernel is launched with this many threads a block, unless it says otherwise.
constexpr int kBlock = 256;
constexpr int kWarp = 32;
constexpr int kWarps = kBlock / kWarp;
constexpr unsigned kAllLanes = 0xffffffffu;

// Asking for two blocks a multiprocessor allows 128 registers. Left to itself, the assembler spills
// some to fit more blocks.
#define KERNEL extern "C" __global__ void __launch_bounds__(kBlock, 2)

using Index = long long;

__device__ __forceinline__ Index threadInGrid() { return Index{blockIdx.x} * kBlock + threadIdx.x; }

__device__ __forceinline__ Index threadsInGrid() { return Index{gridDim.x} * kBlock; }

// Visits first, first + step, ... below end, with kAhead loads issued before the first is used: one
// load at a time leaves most of the memory's bandwidth idle. A batch that runs past the end repeats
// its first entry, and calls use(index, loaded, counts) with `counts` false, so that nothing branches.
template <int kAhead, class Load, class Use>
__device__ __forceinline__ void loadAhead(int first, int end, int step, Load load, Use use) {
#pragma unroll 1
  for (int base = first; base < end; base += kAhead * step) {
    decltype(load(base)) loaded[kAhead];
#pragma unroll
    for (int u = 0; u < kAhead; u++) loaded[u] = load(u * step < end - base ? base + u * step : base);
#pragma unroll
    for (int u = 0; u < kAhead; u++) {
      bool counts = u * step < end - base;
      use(counts ? base + u * step : base, loaded[u], counts);
    }
  }
}

// Sums over each aligned team of lanes, a power of two. The whole warp must call it.
template <class T>
__device__ __forceinline__ T teamSum(T value, int team = kWarp) {
  for (int distance = team / 2; distance > 0; distance /= 2) {
    value += __shfl_xor_sync(kAllLanes, value, distance);
  }
  return value;
}

// Gives every thread the sum over the block. The whole block must call it.
template <class T>
__device__ T blockSum(T value) {
  __shared__ T warpSums[kWarps];
  value = teamSum(value);
  if (threadIdx.x % kWarp == 0) warpSums[threadIdx.x / kWarp] = value;
  __syncthreads();
  T sum = 0;
  for (int warp = 0; warp < kWarps; warp++) sum += warpSums[warp];
  __syncthreads();
  return sum;
}

// Raises a double to the largest of the warp's values, which the whole warp must offer. Doubles that
// are not negative are ordered as their bits are.
__device__ __forceinline__ void raiseTo(unsigned long long* largest, double value) {
  for (int distance = kWarp / 2; distance > 0; distance /= 2) {
    value = fmax(value, __shfl_xor_sync(kAllLanes, value, distance));
  }
  if (threadIdx.x % kWarp == 0) {
    atomicMax(largest, static_cast<unsigned long long>(__double_as_longlong(value)));
  }
}

// Vectors that lie `pitch` elements apart. A symmetric H or a triangular U keeps entry (i, j), j ≥ i,
// at [i][j], which cuBLAS and cuSOLVER, being column-major, call the lower triangle. The other
// triangle is never read.
template <class T>
struct Matrix {
  T* data;
  Index pitch;

  __device__ __forceinline__ T* operator[](Index row) const { return data + row * pitch; }
};
