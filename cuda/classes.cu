// The kernels around cuBLAS's products in a pass over many classes. For a panel X of dense rows, one
// product gives the margins X βᵀ, softmax turns them into slopes S, and a second gives SᵀX.
#include "rows.cuh"

// Copies rows into a panel of another type or order, or there writes the square of each scaled entry.
template <class T, bool kSquares>
__device__ __forceinline__ void copyRows(Design design, Positions positions, Scaling scaling,
                                         Matrix<T> panel, int team) {
  Teams teams(team);
  for (Index i = teams.first; i < positions.count; i += teams.step) {
    Row row(design, design.slot(positions, i));
    forEntries(row, teams.lane, team, [&](int column, double value, bool) {
      double z = kSquares ? scaling(column, value) : value;
      panel[i][column] = T(kSquares ? z * z : z);
    });
  }
}

// Gives each class's β a row of its own, and the intercepts a vector.
template <class T>
__device__ __forceinline__ void packCoefficients(const double* coefficients, int width, int classes,
                                                 Matrix<T> betas, T* intercepts) {
  for (Index i = threadInGrid(); i < Index{width} * classes; i += threadsInGrid()) {
    Index output = i / width, j = i % width;
    *(j == 0 ? intercepts + output : betas[output] + j - 1) = T(coefficients[i]);
  }
}

constexpr int kMarginsAhead = 4;

// Replaces each row's margins by its slopes w (p − y), and keeps the probabilities. Each block adds
// the three sums of an Evaluation to its own row of `sums`. The classes other than the likeliest are
// summed apart, so that 1 − p keeps its digits.
template <class T, class Kept>
__device__ __forceinline__ void softmax(Positions positions, RowState state, Kept* probabilities,
                                        const T* intercepts, Matrix<T> margins, T* ones,
                                        Matrix<double> sums, int team) {
  Teams teams(team);
  int classes = int(state.outputs);
  double loss = 0, squaredSlopes = 0, curvature = 0;
  for (Index i = teams.first; teams.warpHasWork(i, positions.count); i += teams.step) {
    // A team past the end has no classes, but its lanes must join the warp's shuffles.
    int end = i < positions.count ? classes : 0;
    Index row = positions.row(min(i, positions.count - 1));
    T* own = margins[i];
    auto margin = [&](int k) { return own[k] + __ldg(intercepts + k); };
    int label = int(__ldg(state.labels + row)), likeliest = classes;
    T largest = T(-3e38), ofLabel = 0, others = 0;
    loadAhead<kMarginsAhead>(teams.lane, end, team, margin, [&](int k, T value, bool) {
      bool leads = value > largest || likeliest == classes;
      likeliest = leads ? k : likeliest;
      largest = leads ? value : largest;
      ofLabel = k == label ? value : ofLabel;
    });
    for (int distance = team / 2; distance > 0; distance /= 2) {
      T value = __shfl_xor_sync(kAllLanes, largest, distance);
      int k = __shfl_xor_sync(kAllLanes, likeliest, distance);
      if (k < classes && (likeliest == classes || value > largest || (value == largest && k < likeliest))) {
        largest = value;
        likeliest = k;
      }
    }
    loadAhead<kMarginsAhead>(teams.lane, end, team, margin, [&](int k, T value, bool counts) {
      T odds = exp(value - largest);
      others += counts && k != likeliest ? odds : 0;
      own[k] = odds;
    });
    others = teamSum(others, team);
    ofLabel = teamSum(ofLabel, team);

    T weight = T(state.weight(row)), inverse = 1 / (1 + others), squares = 0, variance = 0;
    auto odds = [&](int k) { return own[k]; };
    loadAhead<kMarginsAhead>(teams.lane, end, team, odds, [&](int k, T value, bool counts) {
      T p = value * inverse, complement = k == likeliest ? others * inverse : 1 - p;
      T slope = weight * (k == label ? -complement : p);
      own[k] = slope;
      keepProbability(probabilities + row * classes + k, p, complement);
      squares += counts ? slope * slope : 0;
      variance += counts ? p * complement : 0;
    });
    squaredSlopes += squares;
    curvature += weight * variance;
    if (teams.lane == 0 && end > 0) {
      loss += state.weight(row) * (log1p(double(others)) + (double(largest) - ofLabel));
      ones[i] = 1;
    }
  }
  loss = blockSum(loss);
  squaredSlopes = blockSum(squaredSlopes);
  curvature = blockSum(curvature);
  if (threadIdx.x == 0) {
    sums[blockIdx.x][0] += loss;
    sums[blockIdx.x][1] += squaredSlopes;
    sums[blockIdx.x][2] += curvature;
  }
}

// Adds up the parts of a product, which lie one below the other and have the intercepts last.
template <class T>
__device__ __forceinline__ void addParts(Matrix<T> parts, int partCount, int width, int classes,
                                         double* totals) {
  for (Index i = threadInGrid(); i < Index{width} * classes; i += threadsInGrid()) {
    Index output = i / width, j = (i % width + width - 1) % width;
    double sum = 0;
    loadAhead<4>(
        0, partCount, 1, [&](int part) { return parts[Index{part} * classes + output][j]; },
        [&](int, T value, bool counts) { sum += counts ? value : 0; });
    totals[i] += sum;
  }
}

#define CLASS_KERNELS(bits, T)                                                                       \
  KERNEL copyRows##bits(Design design, Positions positions, Matrix<T> panel, int team) {             \
    copyRows<T, false>(design, positions, {}, panel, team);                                          \
  }                                                                                                  \
  KERNEL packCoefficients##bits(const double* coefficients, int width, int classes, Matrix<T> betas, \
                                T* intercepts) {                                                     \
    packCoefficients(coefficients, width, classes, betas, intercepts);                               \
  }                                                                                                  \
  KERNEL softmax##bits(Positions positions, RowState state, const T* intercepts, Matrix<T> margins,  \
                       T* ones, Matrix<double> sums, int team) {                                     \
    state.compact ? softmax(positions, state, state.compact, intercepts, margins, ones, sums, team)  \
                  : softmax(positions, state, state.of(0), intercepts, margins, ones, sums, team);   \
  }                                                                                                  \
  KERNEL addParts##bits(Matrix<T> parts, int partCount, int width, int classes, double* totals) {    \
    addParts(parts, partCount, width, classes, totals);                                              \
  }
CLASS_KERNELS(32, float)
CLASS_KERNELS(64, double)

// The Hessian's diagonal is the same second product, of these two panels.
KERNEL squareRows(Design design, Positions positions, Scaling scaling, Matrix<double> panel, int team) {
  copyRows<double, true>(design, positions, scaling, panel, team);
}

KERNEL listCurvatures(Positions positions, RowState state, Matrix<double> curvatures, double* ones) {
  for (Index at = threadInGrid(); at < positions.count * state.outputs; at += threadsInGrid()) {
    Index i = at / state.outputs;
    int output = int(at % state.outputs);
    curvatures[i][output] = state.curvature(positions.row(i), output);
    if (output == 0) ones[i] = 1;
  }
}
