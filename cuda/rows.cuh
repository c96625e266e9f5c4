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
  const int* slots;         // If not null, each row's place among the stored rows of a larger design.

  __device__ __forceinline__ Index slot(Positions positions, Index i) const {
    if (streamed) return i;
    return slots ? slots[positions.row(i)] : positions.row(i);
  }
};

// How a dense row's stored entry gives its value.
struct AsStored {
  template <class T>
  __device__ __forceinline__ static T value(T entry) { return entry; }
};

struct Bfloat16 {
  __device__ __forceinline__ static float value(unsigned bits) { return __uint_as_float(bits << 16); }
};

// Its bits, put where a float's are, give a number that is too small by the difference of the two
// biases. That holds for subnormal numbers too.
struct Float16 {
  __device__ __forceinline__ static float value(unsigned bits) {
    return __uint_as_float((bits & 0x8000) << 16 | (bits & 0x7fff) << 13) * 0x1p112f;
  }
};

// Each layout can read entry k at once, or load it now and give its column and value later.
template <class T, class Format = AsStored>
struct DenseRow {
  static constexpr bool kDense = true;
  static constexpr int kAhead = 8;
  using Loaded = T;
  const T* values;
  int length;

  __device__ __forceinline__ DenseRow(Design design, Index slot)
      : values(static_cast<const T*>(design.values) + slot * design.columns),
        length(design.columns) {}
  __device__ __forceinline__ int column(int k) const { return k; }
  __device__ __forceinline__ double value(int k) const { return Format::value(load(k)); }
  __device__ __forceinline__ T load(int k) const { return __ldg(values + k); }
  __device__ __forceinline__ int column(int k, T) const { return k; }
  __device__ __forceinline__ double value(int, T loaded) const { return Format::value(loaded); }
};

using Float16Row = DenseRow<unsigned short, Float16>;
using Bfloat16Row = DenseRow<unsigned short, Bfloat16>;

struct StoredEntry {
  double value;
  int column;
};

struct SparseRow {
  static constexpr bool kDense = false;
  static constexpr int kAhead = 4;
  using Loaded = StoredEntry;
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
  __device__ __forceinline__ Loaded load(int k) const { return {value(k), column(k)}; }
  __device__ __forceinline__ int column(int, Loaded loaded) const { return loaded.column; }
  __device__ __forceinline__ double value(int, Loaded loaded) const { return loaded.value; }
};

// Numbers, then for each category the column that holds its 1. Where it has none, the complement of
// its first column stands for a stored 0, so that all rows are equally long.
struct CodedRow {
  static constexpr bool kDense = false;
  static constexpr int kAhead = 4;
  using Loaded = StoredEntry;
  const double* values;
  const int* codes;
  int numbers, length;

  __device__ __forceinline__ CodedRow(Design design, Index slot)
      : values(static_cast<const double*>(design.values) + slot * design.numbers),
        codes(design.indices + slot * design.categories),
        numbers(design.numbers),
        length(design.numbers + design.categories) {}
  __device__ __forceinline__ int column(int k) const { return column(k, load(k)); }
  __device__ __forceinline__ double value(int k) const { return value(k, load(k)); }
  __device__ __forceinline__ Loaded load(int k) const {
    Loaded loaded = {0, k};
    if (k < numbers) loaded.value = __ldg(values + k);
    if (k >= numbers) loaded.column = __ldg(codes + (k - numbers));
    return loaded;
  }
  __device__ __forceinline__ int column(int, Loaded loaded) const {
    return loaded.column < 0 ? ~loaded.column : loaded.column;
  }
  __device__ __forceinline__ double value(int k, Loaded loaded) const {
    return k < numbers ? loaded.value : loaded.column >= 0;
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

// Calls use(column, value, counts) for a lane's share of a row's entries: see loadAhead.
template <class Use>
__device__ __forceinline__ void forEntries(const Row& row, int lane, int team, Use use) {
  loadAhead<Row::kAhead>(
      lane, row.length, team, [&](int k) { return row.load(k); },
      [&](int k, Row::Loaded loaded, bool counts) {
        use(row.column(k, loaded), row.value(k, loaded), counts);
      });
}
