// The component (z - y)^2 / 2. A user's formula replaces this file, and nothing else; it lets
// sum_components.cu be compiled and checked on its own.
#pragma once

constexpr int kVariables = 1;
constexpr int kInputs = 2;
constexpr int kOutputs = 3;

// From the variables and then the columns: the value, the slopes and the second derivatives.
__device__ __forceinline__ void component(const double* in, const double*, double* out) {
  out[0] = (in[0] - in[1]) * (in[0] - in[1]) / 2;
  out[1] = in[0] - in[1];
  out[2] = 1;
}
