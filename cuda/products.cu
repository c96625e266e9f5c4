// The rows as a linear map, apart from any loss: X β and Xᵀ r. A value for each row and output is
// held by output and then by row.
#include "tiles.cuh"

struct ByRow {
  double* values;
  Index rows;

  __device__ __forceinline__ double& at(int output, Index row) const {
    return values[output * rows + row];
  }
};

KERNEL multiplyRows(Design design, Positions positions, const double* coefficients, int outputs,
                    ByRow margins, int team) {
  Index width = design.columns + Index{1};
  Teams teams(team);
  for (Index i = teams.first; teams.warpHasWork(i, positions.count); i += teams.step) {
    // A team past the end repeats the last row, because its lanes must join the warp's shuffles.
    Index position = min(i, positions.count - 1);
    Row row(design, design.slot(positions, position));
    for (int output = 0; output < outputs; output++) {
      const double* beta = coefficients + output * width;
      double sum = 0;
      forEntries(row, teams.lane, teams.size, [&](int column, double value, bool counts) {
        sum += (counts ? value : 0) * __ldg(beta + 1 + column);
      });
      double margin = teamSum(sum, teams.size) + __ldg(beta);
      if (teams.lane == 0 && i < positions.count) margins.at(output, positions.row(position)) = margin;
    }
  }
}

// Adds Σ slope × (1, row) for each output to the slices.
KERNEL addMultiples(Design design, Positions positions, RowState state, ByRow slopes, Plan plan) {
  addEveryTile(
      design, positions, int(state.outputs), plan,
      [slopes](Index row, int output) { return slopes.at(output, row); },
      [](int, double value) { return value; });
}

// Takes curvatures in place of those that an evaluation leaves.
KERNEL setCurvatures(RowState state, ByRow given) {
  for (Index row = threadInGrid(); row < given.rows; row += threadsInGrid()) {
    for (int output = 0; output < state.outputs; output++) {
      double value = given.at(output, row);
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
