package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.Objects;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.ManyProducts;
import org.incnewton.internal.vector.Vectors;

/**
 * The rows in the coordinates of a {@link SharedBasis}, Z = (X − means) B, where least squares
 * under any ridge is a division. Z is never stored, so sparse rows stay sparse.
 */
final class RotatedDesign implements AutoCloseable {
  private final SharedBasis basis;
  private final LabelledRows data;
  private final boolean intercept;
  private final Workers workers;
  private final ManyProducts rows;
  private final ManyProducts vectors;
  private final int width;

  /** A run of coefficients for each of the vectors that go through at once. */
  private final double[] runs;

  RotatedDesign(GlmTask shared, SharedBasis basis, int most, Backend backend, Workers workers) {
    this.basis = basis;
    this.workers = workers;
    data = shared.rows().sample();
    intercept = shared.spec().intercept();
    width = shared.columnCount() + 1;
    runs = new double[most * width];
    rows = backend.products(data.design(), most);
    vectors =
        backend.products(new DoubleRows(Objects.requireNonNull(basis.vectors()), width - 1), most);
  }

  int rank() {
    return basis.curvatures().length;
  }

  /** Overwrites each array of {@code byRow} with Z times that of {@code coordinates}. */
  void multiply(double[][] coordinates, double[][] byRow) {
    vectors.multiplyTransposed(coordinates, runs);
    workers.run(
        coordinates.length,
        (k, worker) -> {
          double shift = 0;
          for (int j = 1; j < width; j++) {
            shift += basis.means()[j - 1] * runs[k * width + j];
          }
          runs[k * width] = -shift;
        });
    rows.multiply(runs, byRow);
  }

  /** Overwrites each array of {@code coordinates} with Zᵀ times that of {@code byRow}. */
  void multiplyTransposed(double[][] byRow, double[][] coordinates) {
    rows.multiplyTransposed(byRow, runs);
    workers.run(
        coordinates.length,
        (k, worker) -> {
          for (int j = 1; j < width; j++) {
            runs[k * width + j] -= basis.means()[j - 1] * runs[k * width];
          }
          runs[k * width] = 0;
        });
    vectors.multiply(runs, coordinates);
  }

  /** What a multiple of the ridge multiplies each coordinate of Zᵀ W y by. */
  double[] shrinkage(double multiple) {
    double[] factors = new double[rank()];
    Arrays.fill(factors, 1);
    basis.divide(factors, 1, multiple);
    return factors;
  }

  /** By multiple and row. It takes Z's columns as many at a time as {@code scratch} has arrays. */
  double[][] leverages(double[] multiples, double weight, double[][] scratch) {
    double[][] factors =
        Arrays.stream(multiples).mapToObj(this::shrinkage).toArray(double[][]::new);
    double[][] sums = new double[multiples.length][data.rows()];
    for (int from = 0; from < rank(); from += scratch.length) {
      int first = from;
      double[][] columns = Arrays.copyOf(scratch, Math.min(scratch.length, rank() - first));
      double[][] units = new double[columns.length][rank()];
      for (int k = 0; k < units.length; k++) {
        units[k][first + k] = 1;
      }
      multiply(units, columns);
      workers.run(
          columns.length, (k, worker) -> TargetLoss.multiply(columns[k], columns[k], columns[k]));
      workers.run(
          sums.length,
          (step, worker) -> {
            for (int k = 0; k < columns.length; k++) {
              Vectors.combine(sums[step], factors[step][first + k], columns[k], sums[step]);
            }
          });
    }
    for (double[] own : sums) {
      Arrays.setAll(own, row -> data.weight(row) * (own[row] + (intercept ? 1 / weight : 0)));
    }
    return sums;
  }

  @Override
  public void close() {
    rows.close();
    vectors.close();
  }
}
