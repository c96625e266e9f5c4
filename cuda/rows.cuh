// A problem's features on the device. Each struct mirrors what the Java side packs as an argument.
#pragma once

#include "row_state.cuh"

// The features: all of them in stored order, or a streamed block of them in order of position.
struct Design {
  const void* values;
  const int* indices;
  const Index* starts;
  int columns;
  int streamed;
  int numbers, categories;  // Of coded rows.

  __device__ __forceinline__ Index slot(Positions positions, Index i) const {
    return streamed ? i : positions.row(i);
  }
};

template <class T>
struct DenseRow {
  static constexpr bool kDense = true;
  const T* values;
  int length;

  __device__ __forceinline__ DenseRow(Design design, Index slot)
      : values(static_cast<const T*>(design.values) + slot * design.columns),
        length(design.columns) {}
  __device__ __forceinline__ int column(int k) const { return k; }
  __device__ __forceinline__ double value(int k) const { return __ldg(values + k); }
};

struct SparseRow {
  static constexpr bool kDense = false;
  const double* values;
  const int* indices;
  int length;

  __device__ __forceinline__ SparseRow(Design design, Index slot) {
    Index start = __ldg(design.starts + slot);
    values = static_cast<const double*>(design.values) + start;
    indices = design.indices + start;
    length = int(__ldg(design.starts + slot + 1) - start);
  }
  __device__ __forceinline__ int column(int k) const { return __ldg(indices + k); }
  __device__ __forceinline__ double value(int k) const { return __ldg(values + k); }
};

// Numbers, then for each category the column that holds its 1. Where it has none, the complement of
// its first column stands for a stored 0, so that all rows are equally long.
struct CodedRow {
  static constexpr bool kDense = false;
  const double* values;
  const int* codes;
  int numbers, length;

  __device__ __forceinline__ CodedRow(Design design, Index slot)
      : values(static_cast<const double*>(design.values) + slot * design.numbers),
        codes(design.indices + slot * design.categories),
        numbers(design.numbers),
        length(design.numbers + design.categories) {}
  __device__ __forceinline__ int column(int k) const {
    if (k < numbers) return k;
    int code = __ldg(codes + (k - numbers));
    return code < 0 ? ~code : code;
  }
  __device__ __forceinline__ double value(int k) const {
    return k < numbers ? __ldg(values + k) : __ldg(codes + (k - numbers)) >= 0;
  }
};

// A file that reads rows is compiled once for each layout, so a fit waits only for its own.
using Row = ROW_LAYOUT;

// The coordinates that curvature is held in: z = (1, (x − centers) × scales).
struct Scaling {
  const double* centers;
  const double* scales;

  __device__ __forceinline__ double operator()(int column, double value) const {
    return (value - __ldg(centers + column)) * __ldg(scales + column);
  }
};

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
