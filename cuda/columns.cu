// A lasso's working set. Each of its columns is a row of a matrix here, at a place called its slot.
// InverseFactor in Java explains the factor T, which also has a row for each slot.
#include "common.cuh"

// The members that enter the factor together, each with a lane of one warp.
constexpr int kMostEntering = kWarp;

// Row k of `from` goes to row slots[k] of `to`, or without slots to row k.
KERNEL placeRows(Matrix<const double> from, const int* slots, int count, int length,
                 Matrix<double> to) {
  for (Index item = threadInGrid(); item < Index{count} * length; item += threadsInGrid()) {
    Index k = item / length, i = item % length;
    to[slots ? slots[k] : k][i] = from[k][i];
  }
}

KERNEL weighColumns(Matrix<const double> columns, const int* slots, const double* weights, int count,
                    int length, Matrix<double> weighted) {
  for (Index item = threadInGrid(); item < Index{count} * length; item += threadsInGrid()) {
    Index k = item / length, i = item % length;
    weighted[k][i] = columns[slots[k]][i] * weights[i];
  }
}

enum Term { kProduct, kAbsoluteProduct, kWeightedSquare };

// A warp sums one stretch of one column against a vector, into that stretch's row of `parts`.
KERNEL sumColumns(Matrix<const double> columns, const int* slots, const double* vector, int count,
                  int length, int stretch, int term, Matrix<double> parts) {
  Index items = Index{count} * ((length - 1) / stretch + 1);
  for (Index item = threadInGrid() / kWarp; item < items; item += threadsInGrid() / kWarp) {
    Index first = item / count * stretch;
    const double* column = columns[slots[item % count]] + first;
    double sum = 0;
    loadAhead<4>(
        threadIdx.x % kWarp, int(min(Index{stretch}, length - first)), kWarp,
        [=](int i) { return __ldg(column + i); },
        [&](int i, double entry, bool counts) {
          double product = counts ? entry * __ldg(vector + first + i) : 0;
          sum += term == kProduct ? product : term == kAbsoluteProduct ? fabs(product) : product * entry;
        });
    sum = teamSum(sum);
    if (threadIdx.x % kWarp == 0) parts[item / count][item % count] = sum;
  }
}

// Factors the entering members' Schur complement as L Lᵀ, and writes L⁻¹. That complement is their
// own block of `products`, plus the shifts, less what the earlier members explain. It also adds each
// entering member's unit vector to its column of `directions`.
extern "C" __global__ void __launch_bounds__(kMostEntering)
    invertEntering(Matrix<const double> products, Matrix<const double> explained, const int* slots,
                   const double* shifts, double leastShare, int count, Matrix<double> inverse,
                   Matrix<double> directions) {
  __shared__ double lower[kMostEntering][kMostEntering + 1];
  __shared__ double pivots[kMostEntering];
  int own = threadIdx.x;
  bool works = own < count;
  for (int j = 0; works && j <= own; j++) {
    lower[own][j] = products[own][slots[j]] + (j == own ? shifts[own] : 0) - explained[own][j];
  }
  for (int j = 0; j < count; j++) {
    if (own == j) {
      pivots[j] = sqrt(fmax(lower[j][j], fmax(shifts[j], leastShare * products[j][slots[j]])));
    }
    __syncthreads();
    if (works && own > j) lower[own][j] /= pivots[j];
    __syncthreads();
    for (int k = j + 1; works && k <= own; k++) lower[own][k] -= lower[own][j] * lower[k][j];
  }
  if (!works) return;
  for (int i = 0; i < count; i++) {
    double sum = i == own;
    for (int k = own; k < i; k++) sum -= lower[i][k] * inverse[k][own];
    inverse[i][own] = sum / pivots[i];
  }
  directions[slots[own]][own] += 1;
}

// Applies to every other row of T the Householder reflection that turns the leaving row to the last
// of the `size` columns. That column is then dropped, so it is not written. A warp takes a row.
KERNEL reflectRows(Matrix<double> factor, int rows, int size, int leaving) {
  const double* axis = factor[leaving];
  int lane = threadIdx.x % kWarp, last = size - 1;
  double squares = 0;
  for (int j = lane; j < size; j += kWarp) squares += axis[j] * axis[j];
  double length = copysign(sqrt(teamSum(squares)), axis[last]);
  for (Index i = threadInGrid() / kWarp; i < rows; i += threadsInGrid() / kWarp) {
    if (i == leaving) continue;
    double* row = factor[i];
    double sum = lane == 0 ? length * row[last] : 0;
    for (int j = lane; j < size; j += kWarp) sum += row[j] * axis[j];
    double share = teamSum(sum) / length / (length + axis[last]);
    for (int j = lane; j < last; j += kWarp) row[j] -= share * axis[j];
  }
}
