// The default method's arithmetic on vectors as long as the unknowns: see Vector in Java. A vector
// has a run of `width` entries for each class, the intercept first. Sums leave a part for each block.
#include "common.cuh"

// factor × a number that is on the device, or with no slot the factor alone.
struct Number {
  const double* slot;
  double factor;

  __device__ __forceinline__ double value() const { return slot ? factor * *slot : factor; }
};

enum Operation { kDifference, kQuotient, kPositiveOr };

extern "C" __global__ void __launch_bounds__(1)
    calculate(Number left, Number right, double* result, int operation) {
  double a = left.value(), b = right.value();
  bool positive = a > 0x1p-1022 && a <= 0x1.fffffffffffffp1023;
  *result = operation == kDifference ? a - b : operation == kQuotient ? a / b : positive ? a : b;
}

template <class Visit>
__device__ __forceinline__ void forEach(int length, Visit visit) {
#pragma unroll 4
  for (Index i = threadInGrid(); i < length; i += threadsInGrid()) visit(int(i));
}

template <class Term>
__device__ __forceinline__ void sumOf(int length, double* parts, Term term) {
  double sum = 0;
  forEach(length, [&](int i) { sum += term(i); });
  sum = blockSum(sum);
  if (threadIdx.x == 0) parts[blockIdx.x] = sum;
}

// With no base it scales.
KERNEL combine(const double* base, Number multiplier, const double* step, double* into, int length) {
  double times = multiplier.value();
  forEach(length, [=](int i) { into[i] = base ? base[i] + times * step[i] : times * step[i]; });
}

KERNEL multiplyEach(double* entries, const double* multipliers, int length) {
  forEach(length, [=](int i) { entries[i] *= multipliers[i]; });
}

KERNEL addProducts(double* entries, const double* a, const double* b, int length) {
  forEach(length, [=](int i) { entries[i] += a[i] * b[i]; });
}

KERNEL clearWhere(double* entries, const double* marks, int length) {
  forEach(length, [=](int i) { entries[i] = marks[i] == 0 ? entries[i] : 0; });
}

KERNEL sumProducts(const double* a, const double* b, int length, double* parts) {
  sumOf(length, parts, [=](int i) { return __ldg(a + i) * __ldg(b + i); });
}

KERNEL sumSquares(const double* entries, double unit, const double* weights, int length, double* parts) {
  sumOf(length, parts, [=](int i) {
    double term = unit * __ldg(entries + i) * __ldg(weights + i);
    return term * term;
  });
}

KERNEL addRidge(double* gradient, const double* point, double l2, const double* factors, int width,
                int length, double* parts) {
  sumOf(length, parts, [=](int i) {
    int j = i % width;
    if (j == 0) return 0.0;
    double slope = (factors ? l2 * factors[j - 1] : l2) * point[i];
    gradient[i] += slope;
    return slope * point[i] / 2;
  });
}

// Sets the fixed places to 0, and has each of the others sum to 0 over several classes.
KERNEL project(double* entries, const double* fixed, int width, int classes) {
  for (Index j = threadInGrid(); j < width; j += threadsInGrid()) {
    double sum = 0;
#pragma unroll 8
    for (Index k = 0; k < classes; k++) sum += entries[k * width + j];
    double mean = classes > 1 ? sum / classes : 0;
    bool isFixed = fixed && fixed[j] != 0;
    for (Index k = 0; k < classes; k++) entries[k * width + j] = isFixed ? 0 : entries[k * width + j] - mean;
  }
}

// βⱼ = (βⱼ − centerⱼ × the intercept) × scaleⱼ, where each class may have scales of its own.
KERNEL centreColumns(double* entries, const double* centers, Matrix<const double> scales,
                     const double* fixed, int width, int length) {
  forEach(length, [=](int i) {
    int j = i % width;
    if (j == 0) return;
    double centred = entries[i] - centers[j - 1] * entries[i - j];
    entries[i] = fixed && fixed[j] != 0 ? 0 : centred * scales[i / width][j - 1];
  });
}

// Multiplies β by the scales, if there are any, and sums centerⱼ βⱼ in `chunks` parts for each class.
KERNEL scaleColumns(double* entries, const double* centers, const double* scales, int width,
                    int classes, int chunks, double* parts) {
  for (int part = blockIdx.x; part < classes * chunks; part += gridDim.x) {
    double* beta = entries + Index{part / chunks} * width + 1;
    double sum = 0;
    for (Index j = Index{part % chunks} * kBlock + threadIdx.x; j < width - 1; j += Index{chunks} * kBlock) {
      if (scales) beta[j] *= scales[j];
      sum += centers[j] * beta[j];
    }
    sum = blockSum(sum);
    if (threadIdx.x == 0) parts[part] = sum;
  }
}

// Multiplies each intercept by its entry of `factors`, if there are any, and takes those sums from it.
KERNEL shiftIntercepts(double* entries, const double* factors, int width, int classes, int chunks,
                       const double* parts) {
  for (Index k = threadInGrid(); k < classes; k += threadsInGrid()) {
    double shift = 0;
#pragma unroll 8
    for (int chunk = 0; chunk < chunks; chunk++) shift += parts[k * chunks + chunk];
    entries[k * width] = entries[k * width] * (factors ? factors[k * width] : 1) - shift;
  }
}

// A solve in float32 takes its vector in units of a power of two near the largest entry.
KERNEL findLargest(const double* entries, int length, unsigned long long* largest) {
  double most = 0;
  forEach(length, [&](int i) { most = fmax(most, fabs(__ldg(entries + i))); });
  raiseTo(largest, most);
}

__device__ __forceinline__ int exponentOf(const double* largest) {
  return max(-1000, min(1023, ilogb(*largest)));
}

KERNEL toFloats(const double* entries, const double* largest, float* floats, int length) {
  double inverse = ldexp(1.0, -exponentOf(largest));
  forEach(length, [=](int i) { floats[i] = float(entries[i] * inverse); });
}

KERNEL fromFloats(double* entries, const double* largest, const float* floats, int length) {
  double unit = ldexp(1.0, exponentOf(largest));
  forEach(length, [=](int i) { entries[i] = floats[i] * unit; });
}
