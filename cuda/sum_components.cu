// The components of a user's sum: a thread to each, which runs the formula and its derivatives in
// registers. Both matrices have a column for each component.
#include "common.cuh"
#include "sum_model.cuh"

KERNEL evaluateComponents(Matrix<double> inputs, int from, int to, const double* uniforms,
                          Matrix<double> outputs) {
  for (Index i = from + threadInGrid(); i < to; i += threadsInGrid()) {
    double in[kInputs], out[kOutputs];
#pragma unroll
    for (int k = 0; k < kInputs; k++) in[k] = inputs[k][i];
    component(in, uniforms, out);
#pragma unroll
    for (int k = 0; k < kOutputs; k++) {
      // A second derivative that is not finite, as at the tip of a cone, is kept as 0.
      outputs[k][i] = k <= kVariables || isfinite(out[k]) ? out[k] : 0;
    }
  }
}
