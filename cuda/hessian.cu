// Turns rows into curvature: scaled panels for cuBLAS, sparse products, and diagonals.
#include "tiles.cuh"

// Terms from sampling.cu: a position and a weight each.
struct Terms {
  const int* positions;
  const double* weights;
  Index count;
};

// Writes √weight × z for each term. Sparse rows need a panel of zeros.
template <class T>
__device__ __forceinline__ void gather(Design design, Positions positions, Scaling scaling,
                                       Terms terms, Matrix<T> panel, int team) {
  Teams teams(team);
  for (Index t = teams.first; t < terms.count; t += teams.step) {
    Row row(design, design.slot(positions, terms.positions[t]));
    double root = sqrt(terms.weights[t]);
    if (teams.lane == 0) panel[t][0] = T(root);
    forEntries(row, teams.lane, team, [&](int column, double value, bool) {
      panel[t][1 + column] = T(root * scaling(column, value));
    });
  }
}

KERNEL gather32(Design design, Positions positions, Scaling scaling, Terms terms,
                Matrix<float> panel, int team) {
  gather(design, positions, scaling, terms, panel, team);
}

KERNEL gather64(Design design, Positions positions, Scaling scaling, Terms terms,
                Matrix<double> panel, int team) {
  gather(design, positions, scaling, terms, panel, team);
}

// Adds Σ h z² for each output to the slices.
KERNEL addSquares(Design design, Positions positions, RowState state, Scaling scaling, Plan plan) {
  auto square = [scaling](int column, double value) {
    double z = scaling(column, value);
    return z * z;
  };
  auto curvature = [=](Index i, int output) { return state.curvature(positions.row(i), output); };
  addEveryTile(design, positions, int(state.outputs), plan, curvature, square);
}

// The norm that sampling weighs a row by.
KERNEL findNorms(Design design, Positions positions, Scaling scaling, const double* normWeights,
                 float* norms, int team) {
  Teams teams(team);
  for (Index i = teams.first; teams.warpHasWork(i, positions.count); i += teams.step) {
    Row row(design, design.slot(positions, min(i, positions.count - 1)));
    double sum = 0;
    forEntries(row, teams.lane, team, [&](int column, double value, bool counts) {
      double z = scaling(column, value);
      sum += (counts ? z : 0) * z * __ldg(normWeights + column);
    });
    sum = teamSum(sum, team);
    if (teams.lane == 0 && i < positions.count) norms[positions.row(i)] = float(1 + sum);
  }
}

// Adds weight × z zᵀ for each term to one of several copies of a triangle, which lie one below the
// other and spread the contention. It is float64 whatever H is.
KERNEL addSparseProducts(Design design, Positions positions, Scaling scaling, Terms terms,
                         Matrix<double> copies, int copyCount, int team,
                         Scatter<double> scatter) {
  Teams teams(team);
  Matrix<double> sum = {copies[blockIdx.x % copyCount * (design.columns + Index{1})], copies.pitch};
  double weights = 0;
  for (Index t = teams.first; t < terms.count; t += teams.step) {
    Row row(design, design.slot(positions, terms.positions[t]));
    double weight = terms.weights[t];
    if (teams.lane == 0) weights += weight;
    // The lanes take one line of the sum at a time, the intercept's first.
    for (int earlier = -1; earlier < row.length; earlier++) {
      int other = earlier < 0 ? -1 : row.column(earlier);
      double* line = sum[1 + other] + 1;
      if (!scatter.reaches(line, design.columns)) continue;
      double weighted = earlier < 0 ? weight : weight * scaling(other, row.value(earlier));
      if (weighted == 0) continue;
      for (int k = max(0, earlier) + teams.lane; k < row.length; k += team) {
        int column = row.column(k);
        scatter.add(line + column, weighted * scaling(column, row.value(k)));
      }
    }
  }
  weights = blockSum(weights);
  if (threadIdx.x == 0) scatter.add(&sum[0][0], weights);
}

// From rows √w z, writes √pₐ (eₐ − p) ⊗ √w z for each row and each class a.
KERNEL expandByClass(Positions positions, RowState state, Terms terms, Matrix<double> rows,
                     int width, Matrix<double> expanded) {
  int classes = int(state.outputs);
  for (Index line = blockIdx.x; line < terms.count * classes; line += gridDim.x) {
    Index t = line / classes;
    int own = int(line % classes);
    Index row = positions.row(terms.positions[t]);
    double root = sqrt(state.probability(row, own));
    for (int j = threadIdx.x; j < width * classes; j += kBlock) {
      int output = j / width;
      double share = (output == own) - state.probability(row, output);
      expanded[line][j] = root * share * rows[t][j % width];
    }
  }
}
