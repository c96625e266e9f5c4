// Chooses the terms of a Hessian, and follows how far the rows' curvature has drifted since.
#include "row_state.cuh"

constexpr int kRowWeightAlone = -2;

// Which of a row's terms is meant: one class's own (first = second), a pair's, the row's weight
// alone, or for any other negative `first` the sum over every pair.
struct Term {
  Index first, second;

  __device__ __forceinline__ double weight(RowState state, Index row) const {
    if (first == kRowWeightAlone) return state.weight(row);
    if (first >= 0 && first == second) return state.curvature(row, int(first));
    if (first >= 0) {
      return state.weight(row) * state.probability(row, int(first)) * state.probability(row, int(second));
    }
    double pairs = 0, earlier = 0;
    for (int k = 0; k < state.outputs; k++) {
      double p = state.probability(row, k);
      pairs += earlier * p;
      earlier += p;
    }
    return state.weight(row) * pairs;
  }
};

struct ImportanceSampling {
  const float* norms;
  const double* totalImportance;
  double budget;
  unsigned long long seed;
  Index firstRow;  // Where this device's rows begin among the problem's.

  // The same draw as ImportanceSampling.uniform in Java, so that both back ends keep the same rows.
  __device__ __forceinline__ double uniform(Index row, unsigned long long pair) const {
    unsigned long long z = (pair << 32 | (firstRow + row)) + seed * 0x632BE59BD9B4E019u;
    z *= 0x9E3779B97F4A7C15u;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
    z = (z ^ z >> 27) * 0x94D049BB133111EBu;
    return double((z ^ z >> 31) >> 11) * 0x1p-53;
  }

  // The weight that a term counts with, or 0 if it is dropped.
  __device__ __forceinline__ double keptWeight(RowState state, Term term, Index row) const {
    double weight = term.weight(state, row);
    double chance = fmin(1.0, budget * weight * norms[row] / *totalImportance);
    return uniform(row, term.first * state.outputs + term.second) < chance ? weight / chance : 0;
  }
};

// Each block takes one run of positions, so that the kept terms stay in order.
struct Run {
  Index begin, end;

  __device__ __forceinline__ explicit Run(Index count) {
    Index length = (count + gridDim.x - 1) / gridDim.x;
    begin = min(count, blockIdx.x * length);
    end = min(count, begin + length);
  }
};

KERNEL sumImportance(Positions positions, RowState state, Term term, const float* norms,
                     double* blockSums) {
  double sum = 0;
  for (Index i = threadInGrid(); i < positions.count; i += threadsInGrid()) {
    Index row = positions.row(i);
    sum += term.weight(state, row) * norms[row];
  }
  sum = blockSum(sum);
  if (threadIdx.x == 0) blockSums[blockIdx.x] = sum;
}

KERNEL listEveryTerm(Positions positions, RowState state, Term term, int* list, double* weights) {
  for (Index i = threadInGrid(); i < positions.count; i += threadsInGrid()) {
    list[i] = int(i);
    weights[i] = fmax(0.0, term.weight(state, positions.row(i)));
  }
}

KERNEL countKeptTerms(Positions positions, RowState state, Term term, ImportanceSampling sampling,
                      int* blockCounts, int* total) {
  Run run(positions.count);
  int count = 0;
  for (Index i = run.begin + threadIdx.x; i < run.end; i += kBlock) {
    count += sampling.keptWeight(state, term, positions.row(i)) != 0;
  }
  count = blockSum(count);
  if (threadIdx.x == 0) {
    blockCounts[blockIdx.x] = count;
    atomicAdd(total, count);
  }
}

// Follows countKeptTerms on the same grid, and compacts the kept terms by a scan of warp ballots.
KERNEL listKeptTerms(Positions positions, RowState state, Term term, ImportanceSampling sampling,
                     const int* blockCounts, int* list, double* weights) {
  __shared__ int warpCounts[kWarps];
  int next = 0;
  for (unsigned block = threadIdx.x; block < blockIdx.x; block += kBlock) next += blockCounts[block];
  next = blockSum(next);

  Run run(positions.count);
  int lane = threadIdx.x % kWarp, warp = threadIdx.x / kWarp;
  for (Index base = run.begin; base < run.end; base += kBlock) {
    Index i = base + threadIdx.x;
    double weight = i < run.end ? sampling.keptWeight(state, term, positions.row(i)) : 0;
    unsigned kept = __ballot_sync(kAllLanes, weight != 0);
    if (lane == 0) warpCounts[warp] = __popc(kept);
    __syncthreads();
    int place = next + __popc(kept & ((1u << lane) - 1));
    for (int other = 0; other < kWarps; other++) {
      if (other < warp) place += warpCounts[other];
      next += warpCounts[other];
    }
    if (weight != 0) {
      list[place] = int(i);
      weights[place] = weight;
    }
    __syncthreads();
  }
}

constexpr float kLeastOffered = 0x1p-126f;

// The weights that rows had when they were last offered to a Hessian. Beside compact probabilities
// only the upper half of each float32 is kept, rounded up, so that no overstatement is missed.
struct Offered {
  float* whole;
  unsigned short* upper;

  __device__ __forceinline__ void set(Index i, float weight) const {
    if (whole) whole[i] = weight;
    if (upper) upper[i] = (min(__float_as_uint(weight), 0x7f800000u) + 0xffff) >> 16;
  }
  __device__ __forceinline__ float operator[](Index i) const {
    return whole ? whole[i] : __uint_as_float(unsigned{upper[i]} << 16);
  }
};

// Notes the weights of some outputs as they are offered to a Hessian. Until then they are 0.
KERNEL noteOffered(Positions positions, RowState state, int firstOutput, int outputs,
                   Offered offered) {
  for (Index i = threadInGrid(); i < positions.count * outputs; i += threadsInGrid()) {
    Index row = positions.row(i / outputs);
    int output = firstOutput + int(i % outputs);
    offered.set(row * state.outputs + output,
                fmaxf(kLeastOffered, float(fabs(state.curvature(row, output)))));
  }
}

// Gives each block's Σ |h − h₀| and Σ h, and raises `overstatement` to the largest h₀ / h.
KERNEL measureDrift(RowState state, Index rows, Offered offered, Matrix<double> blockSums,
                    unsigned long long* overstatement) {
  double change = 0, total = 0, largest = 1;
  for (Index i = threadInGrid(); i < rows * state.outputs; i += threadsInGrid()) {
    double before = offered[i];
    if (before == 0) continue;
    double now = state.curvature(i / state.outputs, int(i % state.outputs));
    change += fabs(now - before);
    total += now;
    if (before > now && before > kLeastOffered) largest = fmax(largest, before / fmax(now, 0.0));
  }
  raiseTo(overstatement, largest);
  change = blockSum(change);
  total = blockSum(total);
  if (threadIdx.x == 0) {
    blockSums[blockIdx.x][0] = change;
    blockSums[blockIdx.x][1] = total;
  }
}
