package org.incnewton.internal.glm;

import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowWorkspace;

/**
 * A device together with blocks, which the methods see as one back end that holds all the rows.
 *
 * @param classes see {@link Response#codedClasses}
 * @param sample some of the rows, in memory
 */
record BlockBackend(
    Backend device, RowSource blocks, double[] classes, GlmProblem sample, Monitor monitor)
    implements Backend {

  /** A pass has a matrix of its own, and a copy on the host, beside the method's two. */
  private static final int MATRIX_COPIES = 3;

  @Override
  public String name() {
    return device.name();
  }

  @Override
  public long memory() {
    return Math.min(device.memory(), blocks.memory(device)) / MATRIX_COPIES;
  }

  /** The problem gives the loss and the coordinates; the blocks give the rows. */
  @Override
  public RowWorkspace open(GlmProblem problem) {
    return new BlockWorkspace(problem, this);
  }

  /** The sample under a problem's loss. */
  RowWorkspace openSample(GlmProblem problem) {
    return device.open(
        new GlmProblem(
            sample.design(),
            sample.labels(),
            sample.weights(),
            sample.offsets(),
            problem.loss(),
            problem.outputs(),
            problem.scaling()));
  }

  @Override
  public CurveWorkspace open(CurveProblem problem) {
    return device.open(problem);
  }

  @Override
  public Curvature curvature(int dimension, Precision precision) {
    return device.curvature(dimension, precision);
  }

  /** The device belongs to whoever opened it. */
  @Override
  public void close() {}
}
