// The gaussian pass in double-double arithmetic, for iterative refinement.
#include "rows.cuh"
#include "scatter.cuh"

// The unevaluated sum high + low. The intrinsics keep the compiler from fusing a rounding away.
struct Wide {
  double high, low;
};

__device__ __forceinline__ Wide exactSum(double a, double b) {
  double sum = __dadd_rn(a, b), fromB = sum - a;
  return {sum, (a - (sum - fromB)) + (b - fromB)};
}

__device__ __forceinline__ Wide operator+(Wide a, Wide b) {
  Wide sum = exactSum(a.high, b.high);
  return {sum.high, sum.low + (a.low + b.low)};
}

__device__ __forceinline__ Wide operator*(Wide a, double b) {
  double product = __dmul_rn(a.high, b);
  return {product, fma(a.high, b, -product) + a.low * b};
}

KERNEL settle(Scatter<Wide> scatter) {
  scatter.settle([](Wide& sum, double part) { sum = sum + Wide{part, 0}; });
}

// Each slice holds a part of the gradient, followed by the three sums of an Evaluation.
KERNEL evaluateCompensated(Design design, Positions positions, RowState state,
                           const double* coefficients, Matrix<Wide> slices, int sliceCount,
                           int team, Scatter<Wide> scatter) {
  auto add = [&](Wide* sum, Wide term) {
    term = exactSum(term.high, term.low);
    scatter.add(sum, term.high, term.low);
  };
  Teams teams(team);
  Wide* slice = slices[blockIdx.x % sliceCount];
  Wide slopes = {}, loss = {}, squaredSlopes = {}, curvature = {};
  for (Index i = teams.first; teams.warpHasWork(i, positions.count); i += teams.step) {
    Index position = min(i, positions.count - 1), index = positions.row(position);
    Row row(design, design.slot(positions, position));
    Wide residual = {};
    forEntries(row, teams.lane, team, [&](int column, double value, bool counts) {
      residual = residual + Wide{counts ? value : 0, 0} * __ldg(coefficients + 1 + column);
    });
    for (int distance = team / 2; distance > 0; distance /= 2) {
      residual = residual + Wide{__shfl_xor_sync(kAllLanes, residual.high, distance),
                                 __shfl_xor_sync(kAllLanes, residual.low, distance)};
    }
    if (i >= positions.count) continue;

    residual = residual + exactSum(coefficients[0], -state.labels[index]) +
               Wide{state.offset(index), 0};
    residual = exactSum(residual.high, residual.low);
    double weight = state.weight(index);
    Wide slope = residual * weight;
    for (int k = teams.lane; k < row.length; k += team) {
      add(slice + 1 + row.column(k), slope * row.value(k));
    }
    if (teams.lane == 0) {
      state.curvatures[index] = weight;
      slopes = slopes + slope;
      loss = loss + slope * (residual.high / 2);
      squaredSlopes = squaredSlopes + slope * slope.high;
      curvature = curvature + Wide{weight, 0};
    }
  }
  if (teams.lane == 0) {
    Wide* sums = slice + 1 + design.columns;
    add(slice, slopes);
    add(sums, loss);
    add(sums + 1, squaredSlopes);
    add(sums + 2, curvature);
  }
}

KERNEL sumWideSlices(Matrix<Wide> slices, int sliceCount, Index length, Wide* totals) {
  for (Index i = threadInGrid(); i < length; i += threadsInGrid()) {
    Wide sum = {};
    for (int slice = 0; slice < sliceCount; slice++) sum = sum + slices[slice][i];
    totals[i] = sum;
  }
}
