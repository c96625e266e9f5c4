package org.incnewton.internal.rows;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.CoupledCurvature;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Scaling;

/** Some coordinates of the rows z of a {@link Scaling}, read on the host by one thread. */
public final class ScaledRows implements CoupledCurvature.RowReader {
  /** The terms that go to a matrix at once. */
  private static final int BLOCK_TERMS = 512;

  private final Design design;
  private final Scaling scaling;
  private final int[] coordinates;

  /** By column, its place among the coordinates, or −1. */
  private final int[] places;

  private final int[] indices;
  private final double[] values;

  /** Keeps the compiler from dropping the reads of {@link #expect}. */
  double fetched;

  /** Coordinate 0 is the intercept's, which a loss that compares rows never sees. It reads as 0. */
  public ScaledRows(Design design, Scaling scaling, int[] coordinates) {
    this.design = design;
    this.scaling = scaling;
    this.coordinates = coordinates;
    places = new int[design.columns()];
    Arrays.fill(places, -1);
    for (int place = 0; place < coordinates.length; place++) {
      if (coordinates[place] > 0) {
        places[coordinates[place] - 1] = place;
      }
    }
    indices = new int[design.longestRow()];
    values = new double[indices.length];
  }

  @Override
  public void read(int row, double[] into) {
    double[] centers = scaling.centers();
    double[] scales = scaling.scales();
    if (design instanceof DenseRows dense) {
      double[] entries = dense.row(row, values);
      for (int place = 0; place < into.length; place++) {
        int j = coordinates[place] - 1;
        into[place] = j < 0 ? 0 : (entries[j] - centers[j]) * scales[j];
      }
      return;
    }
    Arrays.fill(into, 0);
    for (int k = design.readRow(row, indices, values) - 1; k >= 0; k--) {
      int j = indices[k];
      if (places[j] >= 0) {
        into[places[j]] = (values[k] - centers[j]) * scales[j];
      }
    }
  }

  /** The rows come in no order of memory, and fetches that are made together overlap. */
  @Override
  public void expect(int[] rows, int from, int to) {
    if (design instanceof DenseRows dense && dense.columns() > 0) {
      double sum = 0;
      for (int at = from; at < to; at++) {
        sum +=
            rows[at] < dense.rows()
                ? dense.entry(rows[at], 0)
                    + dense.entry(rows[at], dense.columns() / 2)
                    + dense.entry(rows[at], dense.columns() - 1)
                : 0;
      }
      fetched = sum;
    }
  }

  /** Hands over blocks of vectors, and their counts, whose outer products sum to Zᵀ H Z. */
  public void forEachBlock(
      CoupledCurvature curvature, ImportanceSampling sampling, ObjIntConsumer<double[][]> action) {
    // The terms' total importance is not known ahead, but the rows' norms average one for each
    // column.
    double importance = Arrays.stream(curvature.diagonal()[0]).sum() * coordinates.length;
    Blocks blocks = new Blocks(sampling, sampling.budget() / importance, action);
    curvature.forEachSquare(coordinates.length, this, blocks);
    if (blocks.count > 0) {
      action.accept(blocks.block, blocks.count);
    }
  }

  private final class Blocks implements CoupledCurvature.Square {
    final double[][] block = new double[Math.min(BLOCK_TERMS, design.rows())][coordinates.length];
    int count;

    private final ImportanceSampling sampling;
    private final double rate;
    private final ObjIntConsumer<double[][]> action;
    private int term;

    Blocks(ImportanceSampling sampling, double rate, ObjIntConsumer<double[][]> action) {
      this.sampling = sampling;
      this.rate = rate;
      this.action = action;
    }

    @Override
    public void accept(double weight, double[] vector) {
      double chance = sampling.keepsAll() ? 1 : Math.min(1, rate * weight * norm(vector));
      if (weight == 0 || (chance < 1 && sampling.uniform(term++, 0) >= chance)) {
        return;
      }
      double root = Math.sqrt(weight / chance);
      double[] line = block[count++];
      for (int j = 0; j < line.length; j++) {
        line[j] = root * vector[j];
      }
      if (count == block.length) {
        action.accept(block, count);
        count = 0;
      }
    }

    private double norm(double[] vector) {
      double[] weights = scaling.normWeights();
      double sum = 0;
      for (int place = 0; place < vector.length; place++) {
        sum +=
            coordinates[place] == 0
                ? 0
                : vector[place] * vector[place] * weights[coordinates[place] - 1];
      }
      return sum;
    }
  }
}
