package org.incnewton.internal.rows;

import java.io.Serializable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Layout;

/** What a back end needs beside the rows: see {@link GlmProblem}. */
public record RowModel(GlmLoss loss, int outputs, Scaling scaling) implements Serializable {
  public int width() {
    return scaling.scales().length + 1;
  }

  public Layout layout() {
    return loss.layout(width() - 1, outputs);
  }

  public int dimension() {
    return width() * outputs;
  }

  /** Least squares in the same coordinates, whose Hessian is Σ w z zᵀ. */
  public RowModel asLeastSquares() {
    return new RowModel(GlmLoss.leastSquares(), 1, scaling);
  }

  /** A problem that serves only for a design's products. */
  public GlmProblem ofProducts(Design design) {
    RowModel plain = loss.rowsAreIndependent() ? this : asLeastSquares();
    return plain.on(LabelledRows.of(design, new double[design.rows()]));
  }

  public GlmProblem on(LabelledRows rows) {
    Checks.sameCount("columns in a block", rows.columns(), "before", width() - 1);
    return new GlmProblem(
        rows.design(), rows.labels(), rows.weights(), rows.offsets(), loss, outputs, scaling);
  }
}
