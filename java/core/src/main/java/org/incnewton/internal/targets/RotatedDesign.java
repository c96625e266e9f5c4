package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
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
  final Backend backend;
  final Workers workers;

  /** The rows' weights. */
  final double[] weights;

  /** One over their sum; 0 without an intercept. */
  final double interceptShare;

  private final SharedBasis basis;
  private final ManyProducts rows;
  private final ManyProducts vectors;
  private final int width;

  /** A run of coefficients for each of the vectors that go through at once. */
  private final double[] runs;

  RotatedDesign(GlmTask shared, SharedBasis basis, int most, Backend backend, Workers workers) {
    this.basis = basis;
    this.workers = workers;
    this.backend = backend;
    LabelledRows data = shared.rows().sample();
    weights = IntStream.range(0, data.rows()).mapToDouble(data::weight).toArray();
    interceptShare = shared.spec().intercept() ? 1 / shared.rows().counts().weight() : 0;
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

  /** Hands over Z's columns, as many at a time as {@code scratch} holds, with the first's place. */
  void forEachColumns(double[][] scratch, ObjIntConsumer<double[][]> action) {
    for (int first = 0; first < rank(); first += scratch.length) {
      double[][] columns = Arrays.copyOf(scratch, Math.min(scratch.length, rank() - first));
      double[][] units = new double[columns.length][rank()];
      for (int k = 0; k < units.length; k++) {
        units[k][first + k] = 1;
      }
      multiply(units, columns);
      action.accept(columns, first);
    }
  }

  /** For each {@link #shrinkage}, the rows' leverages. It overwrites {@code scratch}. */
  double[][] leverages(double[][] factors, double[][] scratch) {
    double[][] sums = new double[factors.length][weights.length];
    forEachColumns(
        scratch,
        (columns, first) -> {
          workers.run(
              columns.length,
              (k, worker) -> TargetLoss.multiply(columns[k], columns[k], columns[k]));
          workers.run(
              sums.length,
              (step, worker) -> {
                for (int k = 0; k < columns.length; k++) {
                  Vectors.combine(sums[step], factors[step][first + k], columns[k], sums[step]);
                }
              });
        });
    for (double[] own : sums) {
      Arrays.setAll(own, row -> weights[row] * (own[row] + interceptShare));
    }
    return sums;
  }

  @Override
  public void close() {
    rows.close();
    vectors.close();
  }
}
