package org.incnewton.internal.cuda;

import java.util.Arrays;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.Multinomial;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ManyProducts;
import org.incnewton.internal.spi.Scaling;

/**
 * {@link ManyProducts} through a workspace with a class for each vector. Its kernels take a fixed
 * number of them, so the places that are not in use hold zeros.
 */
final class PaddedProducts implements ManyProducts {
  private final DesignWorkspace workspace;
  private final int width;
  private final double[] coefficients;
  private final double[][] byRow;
  private final double[] zeros;
  private final double[] unused;

  PaddedProducts(Backend backend, Design rows, int most) {
    GlmProblem problem = withClasses(rows, most);
    zeros = problem.labels();
    unused = new double[rows.rows()];
    workspace = backend.open(problem);
    width = problem.width();
    coefficients = new double[problem.dimension()];
    byRow = new double[problem.outputs()][];
  }

  /** A problem that serves only for its products with up to {@code most} vectors. */
  static GlmProblem withClasses(Design rows, int most) {
    double[] ones = new double[rows.columns()];
    Arrays.fill(ones, 1);
    Scaling plain = new Scaling(new double[ones.length], ones, ones);
    GlmLoss loss = GlmLoss.of(new Multinomial());
    return new GlmProblem(
        rows, new double[rows.rows()], null, null, loss, Math.max(2, most), plain);
  }

  @Override
  public void multiply(double[] given, double[][] margins) {
    System.arraycopy(given, 0, coefficients, 0, margins.length * width);
    Arrays.setAll(byRow, k -> k < margins.length ? margins[k] : unused);
    workspace.multiply(coefficients, byRow);
  }

  @Override
  public void multiplyTransposed(double[][] slopes, double[] product) {
    Arrays.setAll(byRow, k -> k < slopes.length ? slopes[k] : zeros);
    workspace.multiplyTransposed(byRow, coefficients);
    System.arraycopy(coefficients, 0, product, 0, slopes.length * width);
  }

  @Override
  public void close() {
    workspace.close();
  }
}
