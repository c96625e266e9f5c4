// Which rows are meant, and what is known of each. The structs mirror what the Java side packs.
#pragma once

#include "common.cuh"

// Position i stands for row (first + i) × stride mod total, or where there is a list, for its entry.
struct Positions {
  Index first, stride, total, count;
  const int* list;

  __device__ __forceinline__ Index row(Index i) const {
    if (list) return list[first + i];
    return stride == 1 ? first + i : (first + i) * stride % total;
  }
};

// What stays on the device for each row, even when the features stream.
struct RowState {
  const double* labels;
  const double* weights;  // May be null.
  const double* offsets;  // May be null.
  double* curvatures;     // wℓ″ from the last evaluation; for several outputs, the probabilities.
  float* compact;         // If not null, the probabilities are here instead, in half the space.
  Index outputs;

  __device__ __forceinline__ double weight(Index row) const {
    return weights ? __ldg(weights + row) : 1;
  }
  __device__ __forceinline__ double offset(Index row) const {
    return offsets ? __ldg(offsets + row) : 0;
  }
  __device__ __forceinline__ double* of(Index row) const { return curvatures + row * outputs; }

  __device__ __forceinline__ double probability(Index row, int output) const {
    if (!compact) return of(row)[output];
    double stored = compact[row * outputs + output];
    return stored < 0 ? 1 + stored : stored;
  }

  // One output's own curvature weight h.
  __device__ __forceinline__ double curvature(Index row, int output) const {
    if (outputs == 1) return curvatures[row];
    double p = probability(row, output);
    return weight(row) * p * (1 - p);
  }
};

template <class T>
__device__ __forceinline__ void keepProbability(double* kept, T p, T complement) {
  *kept = p > T(0.5) ? 1 - double(complement) : double(p);
}

// Float32 would round a probability near 1 to 1, so one above a half is kept as p − 1.
template <class T>
__device__ __forceinline__ void keepProbability(float* kept, T p, T complement) {
  *kept = p > T(0.5) ? -fmaxf(float(complement), 0x1p-126f) : float(p);
}

// Deals rows to teams of lanes, so that neighbouring lanes read neighbouring entries.
struct Teams {
  int size, lane;
  Index first, step;

  __device__ __forceinline__ explicit Teams(int size)
      : size(size),
        lane(threadIdx.x & (size - 1)),
        first(threadInGrid() / size),
        step(threadsInGrid() / size) {}

  // Whether any team of this warp has a row left, so that a warp leaves a loop together.
  __device__ __forceinline__ bool warpHasWork(Index i, Index count) const {
    return i - threadIdx.x % kWarp / size < count;
  }
};
