// Each row's squared length after a triangular solve: the two kernels on either side of cuBLAS's.
#include "rows.cuh"

// Writes z for each row. Sparse rows need a panel of zeros.
KERNEL expandRows(Design design, Positions positions, Scaling scaling, Matrix<double> panel,
                  int team) {
  Teams teams(team);
  for (Index i = teams.first; i < positions.count; i += teams.step) {
    Row row(design, design.slot(positions, i));
    if (teams.lane == 0) panel[i][0] = 1;
    forEntries(row, teams.lane, team, [&](int column, double value, bool) {
      panel[i][1 + column] = scaling(column, value);
    });
  }
}

// A warp takes a line of the panel.
KERNEL squareLines(Positions positions, Matrix<double> panel, int width, double* lengths) {
  Teams teams(kWarp);
  for (Index i = teams.first; i < positions.count; i += teams.step) {
    double sum = 0;
    for (int j = teams.lane; j < width; j += kWarp) sum += panel[i][j] * panel[i][j];
    sum = teamSum(sum);
    if (teams.lane == 0) lengths[positions.row(i)] = sum;
  }
}
