// The rank-k Cholesky update UᵀU += ZᵀZ, which cuSOLVER lacks.
//
// Householder reflections fold the rows of Z into U, a panel of 32 columns at a time. One warp finds
// a panel's reflections; then the whole device applies them, a thread to each later column. Rows go
// through registers 16 at a time. Nothing divides by U's diagonal, so zeros there are allowed.
#include "common.cuh"

constexpr int kPanel = kWarp;
constexpr int kChunk = 16;

// Reflection j is I − τ (1, v)(1, v)ᵀ, with its first row negated to keep U's diagonal positive.
struct Reflections {
  double v[kPanel][kChunk];
  double tau[kPanel];

  __device__ __forceinline__ void apply(int j, double& u, double (&z)[kChunk]) const {
    double product = u;
#pragma unroll
    for (int r = 0; r < kChunk; r++) product += v[j][r] * z[r];
    product *= tau[j];
    u = product - u;
#pragma unroll
    for (int r = 0; r < kChunk; r++) z[r] -= product * v[j][r];
  }

  // Finds the reflection that moves all of z into u. It leaves v in z, to be stored for the others.
  __device__ __forceinline__ void find(int j, double& u, double (&z)[kChunk]) {
    double largest = u;
#pragma unroll
    for (int r = 0; r < kChunk; r++) largest = fmax(largest, fabs(z[r]));
    // Scaling by a power of two is exact, and keeps the squares in range.
    double scale = largest > 0x1p400 ? 0x1p-600 : largest < 0x1p-400 ? 0x1p600 : 1;
    double head = u * scale, squares = head * head;
#pragma unroll
    for (int r = 0; r < kChunk; r++) {
      z[r] *= scale;
      squares += z[r] * z[r];
    }
    double norm = sqrt(squares), inverse = norm == 0 ? 0 : 1 / (head + norm);
#pragma unroll
    for (int r = 0; r < kChunk; r++) v[j][r] = z[r] *= inverse;
    tau[j] = norm == 0 ? 2 : (head + norm) / norm;
    u = norm / scale;
  }
};

__device__ __forceinline__ void loadChunk(Matrix<double> rows, int count, int first, int column,
                                          double (&z)[kChunk]) {
#pragma unroll
  for (int r = 0; r < kChunk; r++) z[r] = first + r < count ? rows[first + r][column] : 0;
}

__device__ __forceinline__ void storeChunk(Matrix<double> rows, int count, int first, int column,
                                           const double (&z)[kChunk]) {
#pragma unroll
  for (int r = 0; r < kChunk; r++) {
    if (first + r < count) rows[first + r][column] = z[r];
  }
}

// One warp, a lane to each column of the panel. Leaves the vectors v in the panel's part of Z, and
// 32 values of τ for each chunk.
extern "C" __global__ void __launch_bounds__(kPanel)
    findReflections(Matrix<double> factor, int n, Matrix<double> rows, int count, int panel,
                    double* taus) {
  __shared__ Reflections reflections;
  __shared__ double corner[kPanel][kPanel];
  int lane = threadIdx.x, width = min(kPanel, n - panel);
  bool active = lane < width;
  for (int j = 0; active && j <= lane; j++) corner[j][lane] = factor[panel + j][panel + lane];

  for (int first = 0; first < count; first += kChunk) {
    double z[kChunk];
    loadChunk(rows, active ? count : 0, first, panel + lane, z);
    for (int j = 0; j < width; j++) {
      if (lane == j) reflections.find(j, corner[j][lane], z);
      __syncwarp();
      if (active && lane > j) reflections.apply(j, corner[j][lane], z);
    }
    if (active) {
      storeChunk(rows, count, first, panel + lane, z);
      taus[first / kChunk * kPanel + lane] = reflections.tau[lane];
    }
    __syncwarp();
  }
  for (int j = 0; active && j <= lane; j++) factor[panel + j][panel + lane] = corner[j][lane];
}

// A thread to each column after the panel, which is therefore a full one.
extern "C" __global__ void __launch_bounds__(kBlock, 1)
    applyReflections(Matrix<double> factor, int n, Matrix<double> rows, int count, int panel,
                     const double* taus) {
  __shared__ Reflections reflections;
  Index column = panel + kPanel + threadInGrid();
  for (int first = 0; first < count; first += kChunk) {
    for (int i = threadIdx.x; i < kChunk * kPanel; i += kBlock) {
      int r = i / kPanel, j = i % kPanel;
      reflections.v[j][r] = first + r < count ? rows[first + r][panel + j] : 0;
      if (r == 0) reflections.tau[j] = taus[first / kChunk * kPanel + j];
    }
    __syncthreads();
    if (column < n) {
      double z[kChunk];
      loadChunk(rows, count, first, int(column), z);
      // The next entry of U is on its way while this one is in use.
      double next = factor[panel][column];
      for (int j = 0; j < kPanel; j++) {
        double u = next;
        if (j + 1 < kPanel) next = factor[panel + j + 1][column];
        reflections.apply(j, u, z);
        factor[panel + j][column] = u;
      }
      storeChunk(rows, count, first, int(column), z);
    }
    __syncthreads();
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
