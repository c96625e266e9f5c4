// The small operations on H and U that cuBLAS lacks, in float32 and float64.
#include "common.cuh"

// Visits (i, j) for i < rows and i + shift ≤ j < columns: a block to a row, so accesses coalesce.
template <class Visit>
__device__ __forceinline__ void forTriangle(int rows, int columns, int shift, Visit visit) {
  for (int i = blockIdx.x; i < rows; i += gridDim.x) {
    for (int j = max(0, i + shift) + threadIdx.x; j < columns; j += kBlock) visit(i, j);
  }
}

// Adds the sum of some copies of a triangle, B, to H as (eₐ − e_b)(eₐ − e_b)ᵀ ⊗ B, or for a = b to
// that diagonal block alone.
template <class T, class Source>
__device__ __forceinline__ void addBlock(Matrix<T> hessian, Matrix<Source> copies, int copyCount,
                                         int width, int a, int b) {
  Index first = Index{a} * width, second = Index{b} * width;
  forTriangle(width, width, 0, [=](int i, int j) {
    double sum = 0;
#pragma unroll 4
    for (int copy = 0; copy < copyCount; copy++) sum += copies[Index{copy} * width + i][j];
    hessian[first + i][first + j] += sum;
    if (a == b) return;
    hessian[second + i][second + j] += sum;
    hessian[first + i][second + j] -= sum;
    if (i != j) hessian[first + j][second + i] -= sum;
  });
}

#define ADDITIONS(Name, T, Source)                                                          \
  KERNEL addBlock##Name(Matrix<T> hessian, Matrix<Source> copies, int copyCount, int width, \
                        int a, int b) {                                                     \
    addBlock(hessian, copies, copyCount, width, a, b);                                      \
  }                                                                                         \
  KERNEL addBand##Name(Matrix<T> matrix, int n, Matrix<Source> band, int first, int rows) { \
    forTriangle(rows, n, first, [=](int i, int j) { matrix[first + i][j] += band[i][j]; }); \
  }
ADDITIONS(32To32, float, float)
ADDITIONS(32To64, double, float)
ADDITIONS(64To32, float, double)
ADDITIONS(64To64, double, double)

#define MATRIX_KERNELS(bits, T)                                                                  \
  KERNEL scale##bits(Matrix<T> matrix, int n, double multiplier) {                               \
    forTriangle(n, n, 0, [=](int i, int j) { matrix[i][j] *= multiplier; });                     \
  }                                                                                              \
  KERNEL copyShifted##bits(Matrix<T> from, int n, const double* shift, Matrix<T> to) {           \
    forTriangle(n, n, 0, [=](int i, int j) { to[i][j] = from[i][j] + (i == j ? shift[i] : 0); }); \
  }                                                                                              \
  KERNEL addDiagonal##bits(Matrix<T> matrix, int n, const double* diagonal) {                    \
    for (Index i = threadInGrid(); i < n; i += threadsInGrid()) matrix[i][i] += diagonal[i];     \
  }                                                                                              \
  KERNEL readDiagonal##bits(Matrix<T> matrix, int n, double* diagonal) {                         \
    for (Index i = threadInGrid(); i < n; i += threadsInGrid()) diagonal[i] = matrix[i][i];      \
  }
MATRIX_KERNELS(32, float)
MATRIX_KERNELS(64, double)

// totals[i] = Σ slices[·][i], in a fixed order. A block takes 32 entries, a warp some of the slices.
KERNEL sumSlices(Matrix<double> slices, int sliceCount, Index length, double* totals) {
  __shared__ double warpSums[kWarps][kWarp];
  int lane = threadIdx.x % kWarp, warp = threadIdx.x / kWarp;
  for (Index base = Index{blockIdx.x} * kWarp; base < length; base += Index{gridDim.x} * kWarp) {
    Index i = base + lane;
    double sum = 0;
    if (i < length) {
#pragma unroll 8
      for (int slice = warp; slice < sliceCount; slice += kWarps) sum += slices[slice][i];
    }
    warpSums[warp][lane] = sum;
    __syncthreads();
    if (warp == 0 && i < length) {
      for (int other = 1; other < kWarps; other++) sum += warpSums[other][lane];
      totals[i] = sum;
    }
    __syncthreads();
  }
}
