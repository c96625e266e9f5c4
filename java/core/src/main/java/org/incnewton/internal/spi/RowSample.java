package org.incnewton.internal.spi;

import java.util.function.Consumer;
import org.incnewton.internal.Nullable;

/**
 * Sums over some rows, with a factor for each that the caller works out from the row's margins. The
 * back end reads the rows where they lie, and hands the caller a {@link Batch} at a time, in rising
 * order. All is in float64, and points are in the user's units.
 */
public interface RowSample {
  /** Some rows. Its arrays are by output and place, and hold what the last batch left. */
  final class Batch {
    public final int[] rows = new int[LossBatch.CAPACITY];
    public int count;

    /** Under each point, without offsets. */
    public final double[][][] margins;

    /** The caller's answers. */
    public final double[][] factors;

    public final double[][] secondFactors;

    public Batch(int points, int outputs, int secondOutputs) {
      margins = new double[points][outputs][LossBatch.CAPACITY];
      factors = new double[outputs][LossBatch.CAPACITY];
      secondFactors = new double[secondOutputs][LossBatch.CAPACITY];
    }
  }

  /**
   * Adds Σ factor × (1, x) to each output's run of {@code sums}. A row has one second factor, and Σ
   * second factor × (1, |x|) is added to the {@code magnitudes} unless they are null.
   */
  void addMultiples(
      double[][] points, Consumer<Batch> factors, double[] sums, @Nullable double[] magnitudes);

  /**
   * Adds to a matrix over the coordinates of a face, which are in rising order. A row adds f² zₐ
   * z_b for two coordinates of one output, with that output's factor f. For those of two outputs it
   * adds −g g′ zₐ z_b, with their second factors. So a softmax's Hessian needs no subtraction.
   */
  void addCurvature(double[] point, Consumer<Batch> factors, int[] face, Curvature matrix);
}
