// The rows as a linear map, apart from any loss: X β, Xᵀ r, and the panels from which cuBLAS makes
// those for many outputs, or the curvature on a face.
#include "tiles.cuh"

KERNEL multiplyRows(Design design, Positions positions, const double* coefficients,
                    ByPosition margins, int team) {
  Index width = design.columns + Index{1};
  Teams teams(team);
  for (Index i = teams.first; teams.warpHasWork(i, positions.count); i += teams.step) {
    // A team past the end repeats the last row, because its lanes must join the warp's shuffles.
    Index position = min(i, positions.count - 1);
    Row row(design, design.slot(positions, position));
    for (int output = 0; output < margins.outputs; output++) {
      const double* beta = coefficients + output * width;
      double sum = 0;
      forEntries(row, teams.lane, teams.size, [&](int column, double value, bool counts) {
        sum += (counts ? value : 0) * __ldg(beta + 1 + column);
      });
      double margin = teamSum(sum, teams.size) + __ldg(beta);
      if (teams.lane == 0 && i < positions.count) margins.at(output, positions, i) = margin;
    }
  }
}

// Adds Σ slope × (1, row) for each output to the slices, or the same of |row|.
KERNEL addMultiples(Design design, Positions positions, RowState, ByPosition slopes, Index absolute,
                    Plan plan) {
  addEveryTile(
      design, positions, int(slopes.outputs), plan,
      [=](Index i, int output) { return slopes.at(output, positions, i); },
      [=](int, double value) { return absolute ? fabs(value) : value; });
}

// Writes (1, row) for each of some dense rows.
KERNEL widenRows(Design design, Positions positions, Matrix<double> panel, int team) {
  Teams teams(team);
  for (Index i = teams.first; i < positions.count; i += teams.step) {
    Row row(design, design.slot(positions, i));
    if (teams.lane == 0) panel[i][0] = 1;
    forEntries(row, teams.lane, team,
               [&](int column, double value, bool) { panel[i][1 + column] = value; });
  }
}

// Turns the values round, so that a product can be split by position.
KERNEL transposeValues(Positions positions, ByPosition values, Matrix<double> panel) {
  for (Index at = threadInGrid(); at < positions.count * values.outputs; at += threadsInGrid()) {
    Index i = at / values.outputs;
    int output = int(at % values.outputs);
    panel[i][output] = values.at(output, positions, i);
  }
}

// Some coordinates, each an output's run of `width` and a place in that.
struct Face {
  const int* coordinates;
  int size, width;

  __device__ __forceinline__ int output(int a) const { return __ldg(coordinates + a) / width; }
  __device__ __forceinline__ int column(int a) const { return __ldg(coordinates + a) % width - 1; }
};

// A row's z in one column, which it may not store. Its columns rise, so bisection finds it.
__device__ __forceinline__ double scaledEntry(const Row& row, Scaling scaling, int column) {
  if (column < 0) return 1;
  if (Row::kDense) return scaling(column, row.value(column));
  int low = 0;
  for (int high = row.length; low < high;) {
    int middle = low + (high - low) / 2;
    if (row.column(middle) < column) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low < row.length && row.column(low) == column ? scaling(column, row.value(low)) : 0;
}

// Writes each row's z on the face, times its factor for each coordinate's output.
KERNEL gatherFace(Design design, Positions positions, Scaling scaling, Face face, ByPosition factors,
                  Matrix<double> panel) {
  for (Index at = threadInGrid(); at < positions.count * face.size; at += threadsInGrid()) {
    Index i = at / face.size;
    int a = int(at % face.size);
    Row row(design, design.slot(positions, i));
    panel[i][a] = factors.at(face.output(a), positions, i) * scaledEntry(row, scaling, face.column(a));
  }
}

// Adds the sum of some parts, which lie one below the other, to a triangle where both coordinates
// are of one output. With `between` it subtracts that sum from the other entries instead.
KERNEL addFace(Face face, Matrix<double> parts, int partCount, int between, Matrix<double> sum) {
  for (Index at = threadInGrid(); at < Index{face.size} * face.size; at += threadsInGrid()) {
    int a = int(at / face.size), b = int(at % face.size);
    if (b < a || (face.output(a) != face.output(b)) != (between != 0)) continue;
    double total = 0;
    for (int part = 0; part < partCount; part++) total += parts[Index{part} * face.size + a][b];
    sum[a][b] += between ? -total : total;
  }
}

// Adds scores ⊗ z to each group's row of the panel, for those of its positions that are among these.
// The scores are by output and row, and a group's positions begin at its entry of `starts`.
KERNEL sumGroups(Design design, Positions positions, Scaling scaling, Matrix<double> scores,
                 const int* starts, int groups, int dimension, Matrix<double> panel) {
  int width = design.columns + 1;
  for (Index at = threadInGrid(); at < Index{groups} * dimension; at += threadsInGrid()) {
    int group = int(at / dimension), a = int(at % dimension);
    Index end = min(starts[group + 1] - positions.first, positions.count);
    double sum = 0;
    for (Index i = max(starts[group] - positions.first, Index{0}); i < end; i++) {
      Row row(design, design.slot(positions, i));
      sum += scores[a / width][positions.row(i)] * scaledEntry(row, scaling, a % width - 1);
    }
    panel[group][a] += sum;
  }
}

// Takes curvatures in place of those that an evaluation leaves.
KERNEL setCurvatures(RowState state, Matrix<double> given, Index rows) {
  for (Index row = threadInGrid(); row < rows; row += threadsInGrid()) {
    for (int output = 0; output < state.outputs; output++) {
      double value = given[output][row];
      if (state.outputs == 1) {
        state.curvatures[row] = state.weight(row) * value;
      } else if (state.compact) {
        keepProbability(state.compact + row * state.outputs + output, value, 1 - value);
      } else {
        state.of(row)[output] = value;
      }
    }
  }
}

// Copies some columns of dense rows, centred and scaled, each to a row of `copies`. Column −1 is the
// intercept's.
KERNEL gatherColumns(Design design, Positions positions, Scaling scaling, const int* columns,
                     int count, Matrix<double> copies) {
  for (Index item = threadInGrid(); item < count * positions.count; item += threadsInGrid()) {
    Index k = item / positions.count, i = item % positions.count;
    int column = __ldg(columns + k);
    Row row(design, design.slot(positions, i));
    copies[k][positions.row(i)] = column < 0 ? 1 : scaling(column, row.value(column));
  }
}

// Slice s gains the squares of every `count`th dense row from row s on, centred and scaled.
KERNEL squareColumns(Design design, Positions positions, Scaling scaling, int count,
                     Matrix<double> slices) {
  for (Index item = threadInGrid(); item < Index{count} * design.columns; item += threadsInGrid()) {
    int slice = int(item / design.columns), column = int(item % design.columns);
    double sum = 0;
    loadAhead<4>(
        slice, int(positions.count), count,
        [=](int i) { return Row(design, design.slot(positions, i)).value(column); },
        [&](int, double value, bool counts) {
          double z = scaling(column, value);
          sum += counts ? z * z : 0;
        });
    slices[slice][column] += sum;
  }
}
