// Which rows are meant, and what is known of each. The structs mirror what the Java side packs.
#pragma once

#include "common.cuh"

// Position i stands for row (first + i) × stride mod total.
struct Positions {
  Index first, stride, total, count;

  __device__ __forceinline__ Index row(Index i) const {
    return stride == 1 ? first + i : (first + i) * stride % total;
  }
};

// What stays on the device for each row, even when the features stream.
struct RowState {
  const double* labels;
  const double* weights;  // May be null.
  const double* offsets;  // May be null.
  double* curvatures;     // wℓ″ from the last evaluation; for several outputs, the probabilities.
  Index outputs;

  __device__ __forceinline__ double weight(Index row) const {
    return weights ? __ldg(weights + row) : 1;
  }
  __device__ __forceinline__ double offset(Index row) const {
    return offsets ? __ldg(offsets + row) : 0;
  }
  __device__ __forceinline__ double* of(Index row) const { return curvatures + row * outputs; }

  // One output's own curvature weight h.
  __device__ __forceinline__ double curvature(Index row, int output) const {
    double stored = of(row)[output];
    return outputs == 1 ? stored : weight(row) * stored * (1 - stored);
  }
};
