// The operations of a formula that C++ lacks. Each matches its Operation in Java, NaN included.
#pragma once

// The chain rule's product, in which 0 times anything is 0.
__device__ __forceinline__ double chain(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

__device__ __forceinline__ double lesser(double a, double b) { return a < b || a != a ? a : b; }

__device__ __forceinline__ double larger(double a, double b) { return a > b || a != a ? a : b; }

__device__ __forceinline__ double softplus(double a) { return larger(a, 0) + log1p(exp(-fabs(a))); }

__device__ __forceinline__ double logCosh(double a) {
  double size = fabs(a);
  if (size > 1) return size + log1p(exp(-2 * size)) - 0.6931471805599453;
  double half = sinh(size / 2);
  return log1p(2 * half * half);
}
