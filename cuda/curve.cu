// One pass of nonlinear least squares: a thread to each row, which runs the formula and its
// derivatives in registers. The weighted Jacobian goes to a panel, to be folded into the factor.
#include "common.cuh"
#include "curve_model.cuh"
#include "row_state.cuh"

// The outputs of CurveLoss. Those before the slope are simply summed.
constexpr int kSlope = 3, kRoot = 4;

// Each block adds to its own slice: the gradient, the columns' squared norms and the loss's sums.
constexpr int kSums = 2 * kParameters + kSlope;

KERNEL linearize(Matrix<double> columns, const double* weights, Positions positions,
                 const double* curveUniforms, const double* lossUniforms, Matrix<double> panel,
                 Matrix<double> slices) {
  double sums[kSums] = {};
  for (Index i = threadInGrid(); i < positions.count; i += threadsInGrid()) {
    Index row = positions.row(i);
    double inputs[kInputs], curve[1 + kParameters], loss[kRoot + 1];
#pragma unroll
    for (int k = 0; k < kInputs; k++) inputs[k] = columns[k][row];
    curveRow(inputs, curveUniforms, curve);
    double residual[] = {curve[0], weights ? weights[row] : 1};
    lossRow(residual, lossUniforms, loss);
#pragma unroll
    for (int j = 0; j < kParameters; j++) {
      double weighted = panel[i][j] = loss[kRoot] * curve[1 + j];
      sums[j] += loss[kSlope] * curve[1 + j];
      sums[kParameters + j] += weighted * weighted;
    }
#pragma unroll
    for (int k = 0; k < kSlope; k++) sums[2 * kParameters + k] += loss[k];
  }
#pragma unroll
  for (int k = 0; k < kSums; k++) {
    double sum = blockSum(sums[k]);
    if (threadIdx.x == 0) slices[blockIdx.x][k] += sum;
  }
}
