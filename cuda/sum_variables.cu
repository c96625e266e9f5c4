// The linear maps between a sum's unknowns and its components' variables. No kernel here depends
// on the formula, and none adds atomically, so each run gives the same bits. A kernel works on the
// components from `from` to `to`, and a vector over components has an entry for every one.
#include "common.cuh"

// A variable that is one unknown: `first`, or with codes that many places further on.
struct Lookup {
  const int* codes;
  Index first;

  __device__ __forceinline__ Index unknown(Index i) const { return first + (codes ? codes[i] : 0); }
};

// Segment s holds the entries from starts[s] to starts[s + 1], and each names a member. Without
// members an entry stands for itself, and without weights each is 1.
struct Segments {
  const int* starts;
  const int* members;
  const double* weights;
  Index count;

  __device__ __forceinline__ int member(int entry) const { return members ? members[entry] : entry; }

  // The segment's first entry whose member is at least `least`. Its members rise.
  __device__ __forceinline__ int find(Index segment, int least) const {
    int low = starts[segment], high = starts[segment + 1];
    if (low == high || member(low) >= least) return low;
    if (member(high - 1) < least) return high;
    while (low < high) {
      int middle = low + (high - low) / 2;
      if (member(middle) < least) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
};

// Gives each of `count` sums a team of lanes. share(item, lane) is a lane's part of one sum.
template <class Share, class Store>
__device__ __forceinline__ void sumInTeams(Index count, int team, Share share, Store store) {
  int lane = threadIdx.x % team;
  Index teams = threadsInGrid() / team;
  // The bound is the same for a whole block, so every lane of a warp reaches the shuffles.
  for (Index base = Index{blockIdx.x} * (kBlock / team); base < count; base += teams) {
    Index item = base + threadIdx.x / team;
    double sum = teamSum(item < count ? share(item, lane) : 0.0, team);
    if (item < count && lane == 0) store(item, sum);
  }
}

KERNEL lookUp(Lookup variable, const double* point, int from, int to, double* values) {
  for (Index i = from + threadInGrid(); i < to; i += threadsInGrid()) {
    values[i] = point[variable.unknown(i)];
  }
}

// What a pair of different variables adds to the diagonal, where both read the same unknown.
KERNEL keepCoincident(Lookup a, Lookup b, const double* curvatures, int from, int to, double* kept) {
  for (Index i = from + threadInGrid(); i < to; i += threadsInGrid()) {
    kept[i] = a.unknown(i) == b.unknown(i) ? 2 * curvatures[i] : 0;
  }
}

// Sums the rows of `values` over each segment's members in the range. Row 0 is member `from`. The
// sum is added to row targets[s] of `sums`, or without targets it overwrites row s.
KERNEL sumSegments(Segments segments, int from, int to, Matrix<double> values, int width, int team,
                   int squared, double scale, const int* targets, double* sums) {
  sumInTeams(
      segments.count * width, team,
      [=](Index item, int lane) {
        Index segment = item / width, column = item % width;
        int end = segments.find(segment, to);
        double sum = 0;
        for (Index entry = Index{segments.find(segment, from)} + lane; entry < end; entry += team) {
          double weight = segments.weights ? segments.weights[entry] : 1;
          double value = values[segments.member(int(entry)) - from][column];
          sum += (squared ? weight * weight : weight) * value;
        }
        return scale * sum;
      },
      [=](Index item, double sum) {
        if (targets) {
          sums[Index{targets[item / width]} * width + item % width] += sum;
        } else {
          sums[item] = sum;
        }
      });
}

// Each of the sparse rows is a segment whose members are columns.
KERNEL multiplySparse(Segments rows, const double* vector, int from, int to, int team,
                      double* products) {
  sumInTeams(
      to - from, team,
      [=](Index i, int lane) {
        double sum = 0;
        for (Index k = Index{rows.starts[from + i]} + lane; k < rows.starts[from + i + 1]; k += team) {
          sum += rows.weights[k] * vector[rows.members[k]];
        }
        return sum;
      },
      [=](Index i, double sum) { products[from + i] = sum; });
}

// Writes the scaled rows into a panel of zeros, a warp to a row.
KERNEL expandSparse(Segments rows, const double* scales, int from, int to, Matrix<double> panel) {
  for (Index i = from + threadInGrid() / kWarp; i < to; i += threadsInGrid() / kWarp) {
    for (Index k = Index{rows.starts[i]} + threadIdx.x % kWarp; k < rows.starts[i + 1]; k += kWarp) {
      panel[i - from][rows.members[k]] = scales[i] * rows.weights[k];
    }
  }
}

template <class T>
__device__ __forceinline__ void multiplyDense(Matrix<T> rows, const double* vector, int from, int to,
                                              int team, double* products) {
  sumInTeams(
      to - from, team,
      [=](Index i, int lane) {
        const T* row = rows[from + i];
        double sum = 0;
        loadAhead<8>(
            lane, int(rows.pitch), team, [=](int j) { return __ldg(row + j); },
            [&](int j, T entry, bool counts) { sum += counts ? entry * vector[j] : 0; });
        return sum;
      },
      [=](Index i, double sum) { products[from + i] = sum; });
}

// Slice s sums every `count`th of the scaled rows from row s on, so neighbouring threads read
// neighbouring entries however few the columns are.
template <class T>
__device__ __forceinline__ void sumDense(Matrix<T> rows, const double* scales, int from, int to,
                                         int squared, int count, double* slices) {
  for (Index item = threadInGrid(); item < count * rows.pitch; item += threadsInGrid()) {
    Index first = from + item / rows.pitch, column = item % rows.pitch;
    double sum = 0;
    loadAhead<4>(
        0, int((to - first + count - 1) / count), 1,
        [=](int k) { return __ldg(rows[first + Index{k} * count] + column); },
        [&](int k, double entry, bool counts) {
          sum += counts ? scales[first + Index{k} * count] * (squared ? entry * entry : entry) : 0;
        });
    slices[item] = sum;
  }
}

// Copies the rows to a panel, scaled if there are scales.
template <class T>
__device__ __forceinline__ void expandDense(Matrix<T> rows, const double* scales, int from, int to,
                                            double* panel) {
  for (Index item = threadInGrid(); item < (to - from) * rows.pitch; item += threadsInGrid()) {
    panel[item] = (scales ? scales[from + item / rows.pitch] : 1) * rows[from][item];
  }
}

// Dense rows lie one after another, so their pitch is their length.
#define DENSE_KERNELS(bits, T)                                                                    \
  KERNEL multiplyDense##bits(Matrix<T> rows, const double* vector, int from, int to, int team,    \
                             double* products) {                                                  \
    multiplyDense(rows, vector, from, to, team, products);                                        \
  }                                                                                               \
  KERNEL sumDense##bits(Matrix<T> rows, const double* scales, int from, int to, int squared,      \
                        int count, double* slices) {                                              \
    sumDense(rows, scales, from, to, squared, count, slices);                                     \
  }                                                                                               \
  KERNEL expandDense##bits(Matrix<T> rows, const double* scales, int from, int to, double* panel) { \
    expandDense(rows, scales, from, to, panel);                                                   \
  }
DENSE_KERNELS(32, float)
DENSE_KERNELS(64, double)

KERNEL addEntries(const double* addend, Index count, double* sums) {
  for (Index i = threadInGrid(); i < count; i += threadsInGrid()) sums[i] += addend[i];
}

// Multiplies each component's own Hessian by its variables' changes. Pair p is pairs[2p] and
// pairs[2p + 1], and row p of `curvatures` holds its second derivatives.
KERNEL multiplyComponents(const int* pairs, int pairCount, int variables, Matrix<double> curvatures,
                          Matrix<double> changes, int from, int to, Matrix<double> products) {
  for (Index i = from + threadInGrid(); i < to; i += threadsInGrid()) {
    for (int v = 0; v < variables; v++) products[v][i] = 0;
    for (int p = 0; p < pairCount; p++) {
      int a = pairs[2 * p], b = pairs[2 * p + 1];
      double curvature = curvatures[p][i];
      products[a][i] += curvature * changes[b][i];
      if (a != b) products[b][i] += curvature * changes[a][i];
    }
  }
}

// DeviceComponents asks about no more variables than this.
constexpr int kMostVariables = 16;

// Marks with 1 each component whose own Hessian has a pivot that is not positive. Most of these
// Hessians are singular, so each diagonal entry is first raised by a share that covers rounding.
KERNEL markIndefinite(const int* pairs, int pairCount, int variables, Matrix<double> curvatures,
                      int from, int to, double* marks) {
  for (Index i = from + threadInGrid(); i < to; i += threadsInGrid()) {
    double entries[kMostVariables * kMostVariables];
    Matrix<double> upper{entries, variables};
    for (int at = 0; at < variables * variables; at++) entries[at] = 0;
    for (int p = 0; p < pairCount; p++) upper[pairs[2 * p]][pairs[2 * p + 1]] = curvatures[p][i];
    for (int a = 0; a < variables; a++) upper[a][a] = upper[a][a] * (1 + 1e-12) + 0x1p-1022;
    int a = 0;
    for (; a < variables && upper[a][a] > 0; a++) {
      for (int b = a + 1; b < variables; b++) {
        double ratio = upper[a][b] / upper[a][a];
        for (int c = b; c < variables; c++) upper[b][c] -= ratio * upper[a][c];
      }
    }
    marks[i] = a < variables;
  }
}

// Adds the entries of a SumPattern to a dense triangle, a block to a row. A row starts with its
// diagonal entry, which is still to be doubled.
KERNEL addPattern(Segments pattern, Matrix<double> hessian) {
  for (Index row = blockIdx.x; row < pattern.count; row += gridDim.x) {
    Index start = pattern.starts[row];
    for (Index k = start + threadIdx.x; k < pattern.starts[row + 1]; k += kBlock) {
      hessian[row][pattern.members[k]] += (k == start ? 2 : 1) * pattern.weights[k];
    }
  }
}
