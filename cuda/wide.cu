// Passes over dense rows with many columns and at most kClassChunk outputs. Such rows are often too
// few to occupy a card, and too long to stay in its cache between two reads. So the columns are
// shared out too, and the margins, the loss and the gradient each have a launch of their own.
#include "loss.cuh"
#include "tiles.cuh"

// Each row's products with β, over `count` runs of `length` columns: sums[position][output][run].
struct Runs {
  double* sums;
  int count, length;

  __device__ __forceinline__ double* of(Index position, int output, int outputs) const {
    return sums + (position * outputs + output) * count;
  }
};

// A warp to each run of each row.
template <int kClasses>
__device__ __forceinline__ void multiplyRuns(Design design, Positions positions, int outputs,
                                             const double* coefficients, Runs runs) {
  Teams warps(kWarp);
  Index width = design.columns + Index{1};
  for (Index task = warps.first; task < positions.count * runs.count; task += warps.step) {
    Index position = task / runs.count;
    int run = int(task % runs.count), first = run * runs.length;
    Row row(design, design.slot(positions, position));
    double sums[kClasses] = {};
    // Several classes load several coefficients for each entry, which leaves fewer registers.
    loadAhead<kClasses == 1 ? Row::kAhead : Row::kAhead / 2>(
        first + warps.lane, first + min(runs.length, row.length - first), kWarp,
        [&](int k) { return row.load(k); },
        [&](int column, Row::Loaded loaded, bool counts) {
          double x = counts ? row.value(column, loaded) : 0;
#pragma unroll
          for (int c = 0; c < kClasses; c++) {
            sums[c] += x * __ldg(coefficients + min(c, outputs - 1) * width + 1 + column);
          }
        });
#pragma unroll
    for (int c = 0; c < kClasses; c++) {
      double sum = teamSum(sums[c]);
      if (warps.lane == 0 && c < outputs) runs.of(position, c, outputs)[run] = sum;
    }
  }
}

KERNEL multiplyRunsOne(Design design, Positions positions, int outputs, const double* coefficients,
                       Runs runs) {
  multiplyRuns<1>(design, positions, outputs, coefficients, runs);
}

KERNEL multiplyRunsClasses(Design design, Positions positions, int outputs,
                           const double* coefficients, Runs runs) {
  multiplyRuns<kClassChunk>(design, positions, outputs, coefficients, runs);
}

// Adds up the runs, for the margins apart from any loss.
KERNEL addRuns(Positions positions, const double* coefficients, Index width, Runs runs,
               ByPosition margins) {
  int outputs = int(margins.outputs);
  for (Index at = threadInGrid(); at < positions.count * outputs; at += threadsInGrid()) {
    int c = int(at % outputs);
    double sum = 0;
    for (int run = 0; run < runs.count; run++) sum += runs.of(at / outputs, c, outputs)[run];
    margins.at(c, positions, at / outputs) = sum + coefficients[c * width];
  }
}

// A warp to each row. It writes the row's slopes, and adds an Evaluation's sums to its block's.
KERNEL findSlopes(Positions positions, RowState state, const double* coefficients, Index width,
                  double parameter, Index kind, Runs runs, Matrix<double> slopes,
                  Matrix<double> sums) {
  Teams warps(kWarp);
  int outputs = int(state.outputs);
  double loss = 0, squaredSlopes = 0, curvature = 0;
  for (Index position = warps.first; position < positions.count; position += warps.step) {
    Index row = positions.row(position);
    for (int c = 0; c < outputs; c++) {
      double sum = 0;
      for (int run = warps.lane; run < runs.count; run += kWarp) {
        sum += runs.of(position, c, outputs)[run];
      }
      sum = teamSum(sum);
      if (warps.lane == 0) state.of(row)[c] = sum + coefficients[c * width];
    }
    if (warps.lane != 0) continue;

    double weight = state.weight(row), label = state.labels[row];
    LossTerms terms;
    if (outputs == 1) {
      terms = rowLoss(int(kind), parameter, label, state.curvatures[row] + state.offset(row));
      state.curvatures[row] = weight * terms.curvature;
    } else {
      terms = multinomialLoss(state.of(row), outputs, int(label));
    }
    loss += weight * terms.value;
    curvature += weight * terms.curvature;
    for (int c = 0; c < outputs; c++) {
      double slope = weight * (outputs == 1 || c == label ? terms.slope : state.of(row)[c]);
      slopes[position][c] = slope;
      squaredSlopes += slope * slope;
    }
  }
  loss = blockSum(loss);
  squaredSlopes = blockSum(squaredSlopes);
  curvature = blockSum(curvature);
  if (threadIdx.x == 0) {
    sums[blockIdx.x][0] += loss;
    sums[blockIdx.x][1] += squaredSlopes;
    sums[blockIdx.x][2] += curvature;
  }
}

// Adds factor(position, c) × (1, entry(row)) to run c of a slice. A block takes kBlock of those
// entries, a thread each, for the one slice's share of the rows.
template <int kClasses, class Factor, class Entry>
__device__ __forceinline__ void addColumns(Design design, Positions positions, int outputs,
                                           Matrix<double> slices, int sliceCount, Factor factor,
                                           Entry entry) {
  __shared__ Tile<kClasses> tile;
  Index width = design.columns + Index{1};
  int slice = blockIdx.x % sliceCount;
  Index at = Index{blockIdx.x} / sliceCount * kBlock + threadIdx.x;
  int column = int(max(Index{0}, min(at, width - 1) - 1));
  Index end = positions.count * (slice + 1) / sliceCount;
  double sums[kClasses] = {};
  for (Index first = positions.count * slice / sliceCount; first < end; first += kBlock) {
    int rows = int(min(Index{kBlock}, end - first));
    if (threadIdx.x < rows) {
      tile.slots[threadIdx.x] = int(design.slot(positions, first + threadIdx.x));
#pragma unroll
      for (int c = 0; c < kClasses; c++) {
        tile.factors[c][threadIdx.x] = c < outputs ? factor(first + threadIdx.x, c) : 0;
      }
    }
    __syncthreads();
    loadAhead<Row::kAhead>(
        0, rows, 1, [&](int r) { return Row(design, tile.slots[r]).load(column); },
        [&](int r, Row::Loaded loaded, bool counts) {
          double value = entry(column, Row(design, 0).value(column, loaded));
          double x = !counts ? 0 : at == 0 ? 1 : value;
#pragma unroll
          for (int c = 0; c < kClasses; c++) sums[c] += tile.factors[c][r] * x;
        });
    __syncthreads();
  }
#pragma unroll
  for (int c = 0; c < kClasses; c++) {
    if (c < outputs && at < width) slices[slice][c * width + at] += sums[c];
  }
}

#define COLUMN_SUMS(Name, kClasses)                                                               \
  KERNEL addWideGradient##Name(Design design, Positions positions, int outputs,                   \
                               Matrix<double> slices, int sliceCount, Matrix<double> slopes) {    \
    addColumns<kClasses>(                                                                         \
        design, positions, outputs, slices, sliceCount,                                           \
        [=](Index position, int c) { return slopes[position][c]; },                               \
        [](int, double value) { return value; });                                                 \
  }                                                                                               \
  KERNEL addWideMultiples##Name(Design design, Positions positions, int outputs,                  \
                                Matrix<double> slices, int sliceCount, ByPosition factors,        \
                                Index absolute) {                                                 \
    addColumns<kClasses>(                                                                         \
        design, positions, outputs, slices, sliceCount,                                           \
        [=](Index position, int c) { return factors.at(c, positions, position); },                \
        [=](int, double value) { return absolute ? fabs(value) : value; });                       \
  }                                                                                               \
  KERNEL addWideSquares##Name(Design design, Positions positions, int outputs,                    \
                              Matrix<double> slices, int sliceCount, RowState state,              \
                              Scaling scaling) {                                                  \
    addColumns<kClasses>(                                                                         \
        design, positions, outputs, slices, sliceCount,                                           \
        [=](Index position, int c) { return state.curvature(positions.row(position), c); },       \
        [=](int column, double value) { return scaling(column, value) * scaling(column, value); }); \
  }
COLUMN_SUMS(One, 1)
COLUMN_SUMS(Classes, kClassChunk)
