// The rank-k Cholesky update UᵀU += ZᵀZ, which cuSOLVER lacks.
//
// Householder reflections fold the rows of Z into U, a panel of 32 columns at a time. One block finds
// a panel's reflections, whose vectors are the columns of V. They reach the later columns as two
// matrix products, W = VᵀZ and Z −= V W, with applyReflections between them. Nothing divides by U's
// diagonal, so zeros there are allowed.
#include "common.cuh"

constexpr int kPanel = kWarp;

// Each warp of findReflections holds this many rows of Z in registers.
constexpr int kChunk = 16;

// Reflection j is I − τⱼ (1, vⱼ)(1, vⱼ)ᵀ, with its first row negated to keep U's diagonal positive.
// Entry [j][i] is vᵢ·vⱼ for i < j, and τⱼ for i = j.
using Reflections = double[kPanel][kPanel];

// A lane to each column of the panel, and a warp to each kChunk rows. Leaves V in the panel's part of Z.
extern "C" __global__ void __launch_bounds__(kBlock, 1)
    findReflections(Matrix<double> factor, int n, Matrix<double> rows, int count, int panel,
                    Reflections* reflections) {
  __shared__ double corner[kPanel][kPanel], pivot[kWarps][kChunk], largests[kWarps], dots[kWarps][kPanel];
  int lane = threadIdx.x % kWarp, warp = threadIdx.x / kWarp, warps = blockDim.x / kWarp;
  int width = min(kPanel, n - panel), first = warp * kChunk, own = min(kChunk, count - first);
  bool active = lane < width;
  for (int j = warp; j < width; j += warps) {
    corner[j][lane] = active && j <= lane ? factor[panel + j][panel + lane] : 0;
  }
  double z[kChunk];
#pragma unroll
  for (int r = 0; r < kChunk; r++) z[r] = active && r < own ? rows[first + r][panel + lane] : 0;

  for (int j = 0; j < width; j++) {
    if (lane == j) {
      double largest = 0;
#pragma unroll
      for (int r = 0; r < kChunk; r++) largest = fmax(largest, fabs(pivot[warp][r] = z[r]));
      largests[warp] = largest;
    }
    __syncthreads();

    // Scaling column j by a power of two is exact, and keeps its squares in range.
    double largest = corner[j][j], x[kChunk], dot = 0;
    for (int other = 0; other < warps; other++) largest = fmax(largest, largests[other]);
    double scale = ldexp(1.0, -max(-1000, min(1000, ilogb(largest)))), head = corner[j][j] * scale;
#pragma unroll
    for (int r = 0; r < kChunk; r++) {
      x[r] = r < own ? pivot[warp][r] * scale : 0;
      dot += x[r] * (lane == j ? x[r] : z[r]);
    }
    dots[warp][lane] = dot;
    __syncthreads();

    double squares = head * head;
    dot = 0;
    for (int other = 0; other < warps; other++) {
      squares += dots[other][j];
      dot += dots[other][lane];
    }
    double norm = sqrt(squares), inverse = norm == 0 ? 0 : 1 / (head + norm);
    double tau = norm == 0 ? 2 : (head + norm) / norm;
    double product = lane > j ? tau * (corner[j][lane] + dot * inverse) : 0;
#pragma unroll
    for (int r = 0; r < kChunk; r++) z[r] = lane == j ? x[r] * inverse : z[r] - product * (x[r] * inverse);
    if (warp == 0 && active) {
      if (lane <= j) (*reflections)[j][lane] = lane == j ? tau : dot * inverse;
      if (lane >= j) factor[panel + j][panel + lane] = lane == j ? norm / scale : product - corner[j][lane];
    }
  }
#pragma unroll
  for (int r = 0; r < kChunk; r++) {
    if (active && r < own) rows[first + r][panel + lane] = z[r];
  }
}

// A thread to each later column. It turns that column of VᵀZ into the multiples of each vⱼ that Z
// loses, and updates the panel's rows of U.
extern "C" __global__ void __launch_bounds__(kWarp)
    applyReflections(Matrix<double> upper, int columns, Matrix<double> products,
                     const Reflections* reflections) {
  __shared__ double multiples[kPanel][kWarp];
  int lane = threadIdx.x;
  Index column = Index{blockIdx.x} * kWarp + lane;
  if (column >= columns) return;
#pragma unroll 8
  for (int j = 0; j < kPanel; j++) multiples[j][lane] = upper[j][column] + products[j][column];
  for (int j = 0; j < kPanel; j++) {
    double sum = multiples[j][lane];
    for (int i = 0; i < j; i++) sum -= __ldg(&(*reflections)[j][i]) * multiples[i][lane];
    multiples[j][lane] = sum * __ldg(&(*reflections)[j][j]);
  }
#pragma unroll 8
  for (int j = 0; j < kPanel; j++) {
    products[j][column] = multiples[j][lane];
    upper[j][column] = multiples[j][lane] - upper[j][column];
  }
}

// A block of many rows goes to cuSOLVER's QR instead, which wants it by columns.
enum Transposed { kWhole, kUpperTriangle, kFactorOfQr };

// to[j][i] = from[i][j], through a tile so that both sides coalesce. kUpperTriangle reads zeros
// below the diagonal; kFactorOfQr takes R out of a QR, each row signed to make its diagonal positive.
KERNEL transpose(Matrix<double> from, int rows, int columns, Matrix<double> to, int part) {
  __shared__ double tile[kWarp][kWarp + 1];
  int lane = threadIdx.x % kWarp, warp = threadIdx.x / kWarp;
  Index across = (columns + kWarp - 1) / kWarp, tiles = across * ((rows + kWarp - 1) / kWarp);
  for (Index index = blockIdx.x; index < tiles; index += gridDim.x) {
    Index top = index / across * kWarp, left = index % across * kWarp;
    for (int r = warp; r < kWarp; r += kWarps) {
      Index i = top + r, j = left + lane;
      bool wanted = part == kWhole || (part == kUpperTriangle ? j >= i : j <= i);
      double value = i < rows && j < columns && wanted ? from[i][j] : 0;
      tile[r][lane] = part == kFactorOfQr && j < columns && from[j][j] < 0 ? -value : value;
    }
    __syncthreads();
    for (int c = warp; c < kWarp; c += kWarps) {
      if (left + c < columns && top + lane < rows) to[left + c][top + lane] = tile[lane][c];
    }
    __syncthreads();
  }
}
