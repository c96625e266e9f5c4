// The line a + b x under the squared loss. A user's curve and loss replace this file, and nothing
// else; it lets curve.cu be compiled and checked on its own.
#pragma once

constexpr int kParameters = 2;
constexpr int kInputs = 2;

// The residual, and then its derivative in each parameter.
__device__ __forceinline__ void curveRow(const double* in, const double* uniform, double* out) {
  out[0] = uniform[0] + uniform[1] * in[0] - in[1];
  out[1] = 1;
  out[2] = in[0];
}

// From a residual and its weight, the terms that CurveLoss lists.
__device__ __forceinline__ void lossRow(const double* in, const double*, double* out) {
  out[0] = in[1] * in[0] * in[0] / 2;
  out[1] = in[1] * in[0] * in[0];
  out[2] = in[1];
  out[3] = in[1] * in[0];
  out[4] = sqrt(in[1]);
}
