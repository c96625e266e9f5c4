// Sums of the form Σ factor × row, a tile of rows at a time.
//
// Blocks add into separate slices of global memory, which sumSlices then adds up. With dense rows
// each entry of a slice belongs to one thread, so the result repeats bit for bit. Sparse rows
// do so by scatter.cuh, and their slices only spread the contention for common columns.
#pragma once

#include "rows.cuh"
#include "scatter.cuh"

// How a pass is cut up; PassPlan on the Java side chooses it.
struct Plan {
  Matrix<double> slices;
  int sliceCount;
  int tileRows;       // At most kBlock, and a multiple of kBlock / team.
  int team;           // The lanes that share a row.
  int columnThreads;  // Dense rows: the threads that share a row when its entries are spread.
  Scatter<double> scatter;  // Other rows: the way to the slices.

  __device__ __forceinline__ double* firstSlice() const {
    return slices[Row::kDense ? blockIdx.x * (kBlock / columnThreads) : blockIdx.x % sliceCount];
  }

  // With dense rows the block has its slices to itself, and one of its threads adds at a time.
  __device__ __forceinline__ void add(double* sum, double term) const {
    if constexpr (Row::kDense) {
      *sum += term;
    } else {
      scatter.add(sum, term);
    }
  }
};

// A value for each output and position, from position `first` on.
struct ByPosition {
  Matrix<double> values;
  Index first, outputs;

  __device__ __forceinline__ double& at(int output, Positions positions, Index i) const {
    return values[output][positions.first - first + i];
  }
};

KERNEL settle(Scatter<double> scatter) {
  scatter.settle([](double& sum, double part) { sum += part; });
}

// Classes go through registers this many at a time, one warp to each intercept.
constexpr int kClassChunk = 4;

template <int kClasses>
struct Tile {
  int slots[kBlock];
  double factors[kClasses][kBlock];
};

// Adds factors[c][r] × (1, entry(row r)) to run c of the block's slices, for each c < classes.
// `runs` is the first run in the block's first slice. The tile must be complete on entry.
template <int kClasses, class Entry>
__device__ __forceinline__ void addTile(Design design, Plan plan, const Tile<kClasses>& tile,
                                        int rows, int classes, Entry entry, double* runs) {
  Index width = design.columns + Index{1};
  int warp = threadIdx.x / kWarp;
  if (warp < classes) {
    double sum = 0;
    for (int r = threadIdx.x % kWarp; r < rows; r += kWarp) sum += tile.factors[warp][r];
    sum = teamSum(sum);
    if (threadIdx.x % kWarp == 0) plan.add(runs + warp * width, sum);
  }

  if constexpr (Row::kDense) {
    int group = threadIdx.x / plan.columnThreads, groups = kBlock / plan.columnThreads;
    double* own = runs + group * plan.slices.pitch + 1;
    for (int column = threadIdx.x % plan.columnThreads; column < design.columns;
         column += plan.columnThreads) {
      double sums[kClasses] = {};
      auto add = [&](int r, Row::Loaded loaded, bool counts) {
        double x = counts ? entry(column, Row(design, 0).value(column, loaded)) : 0;
#pragma unroll
        for (int c = 0; c < kClasses; c++) sums[c] += tile.factors[min(c, classes - 1)][r] * x;
      };
      loadAhead<Row::kAhead>(
          group, rows, groups, [&](int r) { return Row(design, tile.slots[r]).load(column); }, add);
#pragma unroll
      for (int c = 0; c < kClasses; c++) {
        if (c < classes) own[c * width + column] += sums[c];
      }
    }
  } else {
    for (int r = threadIdx.x / plan.team; r < rows; r += kBlock / plan.team) {
      Row row(design, tile.slots[r]);
      forEntries(row, threadIdx.x % plan.team, plan.team, [&](int column, double value, bool counts) {
        double x = entry(column, value);
#pragma unroll
        for (int c = 0; c < kClasses; c++) {
          if (counts && c < classes) plan.add(runs + c * width + 1 + column, tile.factors[c][r] * x);
        }
      });
    }
  }
}

// Adds factor(position, output) × (1, entry(row)) over all the positions, to a run for each output.
template <class Factor, class Entry>
__device__ __forceinline__ void addEveryTile(Design design, Positions positions, int outputs,
                                             Plan plan, Factor factor, Entry entry) {
  __shared__ Tile<kClassChunk> tile;
  for (Index first = Index{blockIdx.x} * plan.tileRows; first < positions.count;
       first += Index{gridDim.x} * plan.tileRows) {
    int rows = int(min(Index{plan.tileRows}, positions.count - first));
    for (int output = 0; output < outputs; output += kClassChunk) {
      int classes = min(kClassChunk, outputs - output);
      if (threadIdx.x < rows) {
        Index position = first + threadIdx.x;
        tile.slots[threadIdx.x] = int(design.slot(positions, position));
#pragma unroll
        for (int c = 0; c < kClassChunk; c++) {
          if (c < classes) tile.factors[c][threadIdx.x] = factor(position, output + c);
        }
      }
      __syncthreads();
      addTile(design, plan, tile, rows, classes, entry,
              plan.firstSlice() + output * (design.columns + Index{1}));
      __syncthreads();
    }
  }
}
