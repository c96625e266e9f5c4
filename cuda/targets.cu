// The line searches of many targets, on margins that stay on the device. A block works for one
// search, and its threads take every so many rows.
#include "common.cuh"
#include "loss.cuh"

struct Targets {
  Matrix<double> labels, margins;  // By slot and row.
  Matrix<double> along;            // By search and row: the direction's product with the rows.
  const double* weights;           // May be null.
  Index rows;
  double parameter;
  Index kind;

  // With the weight, and with Huber's true curvature.
  __device__ __forceinline__ LossTerms terms(Index slot, Index row, double margin) const {
    LossTerms own = rowLoss(int(kind), parameter, labels[slot][row], margin);
    double weight = weights ? __ldg(weights + row) : 1;
    bool tail = kind == named("huber") && own.curvature < 1;
    return {weight * own.value, weight * own.slope, tail ? 0 : weight * own.curvature};
  }
};

// What the host asks of one search. It has nothing to do where the shift is NaN.
struct Move {
  double slot, length, constant, shift;
};

// RowDuals.REACH and RowDuals.ROUNDING.
constexpr double kReach = 1.25, kRounding = 0x1p-48;

// A block's search, and its part of the rows.
struct Share {
  int search;
  Index part, first, step;

  __device__ __forceinline__ explicit Share(int searches)
      : search(blockIdx.x % searches),
        part(blockIdx.x / searches),
        first(part * kBlock + threadIdx.x),
        step(Index{gridDim.x} / searches * kBlock) {}

  // Adds up the threads' sums, into the search's run of the part's slice.
  template <int kCount>
  __device__ __forceinline__ void write(const double (&sums)[kCount], Matrix<double> slices) const {
#pragma unroll
    for (int k = 0; k < kCount; k++) {
      double sum = blockSum(sums[k]);
      if (threadIdx.x == 0) slices[part][search * kCount + k] = sum;
    }
  }
};

// For each part and search, at the end of its move: the loss, Σ r, Σ h, Σ r d, Σ h d and Σ h d².
KERNEL tryMoves(Targets targets, const Move* moves, int searches, Matrix<double> slices) {
  Share share(searches);
  Move move = moves[share.search];
  Index slot = Index(move.slot), rows = isnan(move.shift) ? 0 : targets.rows;
  double sums[6] = {};
  for (Index row = share.first; row < rows; row += share.step) {
    double d = targets.along[share.search][row];
    LossTerms at =
        targets.terms(slot, row, targets.margins[slot][row] + fma(move.length, d, move.constant));
    sums[0] += at.value;
    sums[1] += at.slope;
    sums[2] += at.curvature;
    sums[3] += at.slope * d;
    sums[4] += at.curvature * d;
    sums[5] += at.curvature * d * d;
  }
  share.write(sums, slices);
}

// For each part and search: the price of changing r by shift × h, as RowDuals charges it, and the
// sum of the squares of r + shift × h.
KERNEL priceShifts(Targets targets, const Move* moves, int searches, Matrix<double> slices) {
  Share share(searches);
  Move move = moves[share.search];
  Index slot = Index(move.slot);
  double sums[2] = {};
  for (Index row = share.first; row < targets.rows; row += share.step) {
    double margin = targets.margins[slot][row];
    LossTerms at = targets.terms(slot, row, margin);
    double change = move.shift * at.curvature;
    sums[1] += (at.slope + change) * (at.slope + change);
    if (change != 0) {
      double far = margin + copysign(kReach * fabs(move.shift) + kRounding * fabs(margin), change);
      LossTerms probe = targets.terms(slot, row, far);
      double most = fabs(probe.slope - at.slope) + kRounding * fabs(at.slope);
      bool allowed = at.curvature > 0 && isfinite(probe.value) && fabs(change) <= most;
      sums[0] += allowed ? fabs(change * (far - margin)) : __longlong_as_double(0x7ffLL << 52);
    }
  }
  share.write(sums, slices);
}

// Moves the margins, and replaces d by r + shift × h, or by 0 where there is no move.
KERNEL makeMoves(Targets targets, const Move* moves, int searches) {
  Share share(searches);
  Move move = moves[share.search];
  Index slot = Index(move.slot);
  for (Index row = share.first; row < targets.rows; row += share.step) {
    double& d = targets.along[share.search][row];
    if (isnan(move.shift)) {
      d = 0;
    } else {
      double margin = targets.margins[slot][row] += fma(move.length, d, move.constant);
      LossTerms at = targets.terms(slot, row, margin);
      d = at.slope + move.shift * at.curvature;
    }
  }
}
