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

__device__ __forceinline__ double logGamma(double a) { return a > 0 ? lgamma(a) : sqrt(-1.0); }

// Both derivatives of log gamma recur up to 20, where Stirling's series is right to rounding.
__device__ __forceinline__ double digamma(double z) {
  if (!(z > 0)) return sqrt(-1.0);
  double sum = 0;
  for (; z < 20; z += 1) sum += 1 / z;
  double w = 1 / (z * z);
  double tail = 1.0 / 12 - w * (1.0 / 120 - w * (1.0 / 252 - w * (1.0 / 240 - w / 132)));
  return log(z) - (0.5 / z + w * tail) - sum;
}

__device__ __forceinline__ double trigamma(double z) {
  if (!(z > 0)) return sqrt(-1.0);
  double sum = 0;
  for (; z < 20; z += 1) sum += 1 / (z * z);
  double w = 1 / (z * z);
  double tail = 1.0 / 6 - w * (1.0 / 30 - w * (1.0 / 42 - w * (1.0 / 30 - w * 5 / 66)));
  return sum + w / 2 + (1 + w * tail) / z;
}

__device__ __forceinline__ double normalDistribution(double a) {
  return erfc(-0.7071067811865476 * a) / 2;
}

// Far below 0 it uses the continued fraction of Mills' ratio, since erfc underflows.
__device__ __forceinline__ double logNormalDistribution(double a) {
  if (a >= 0) return log1p(-normalDistribution(-a));
  if (!(a <= -8)) return log(normalDistribution(a));
  double denominator = -a;
  for (int k = 18; k > 0; k--) denominator = k / denominator - a;
  return -log(2.5066282746310002 * denominator) - a * a / 2;
}
