package org.incnewton.internal.path;

import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.DesignWorkspace;

/** The linear predictors of held-out rows, from a back end's products and in bounded memory. */
public final class HeldOutMargins {
  private static final int MOST_MARGINS = 1 << 20;
  private static final int FEWEST_ROWS = 256;

  /** Takes some rows' margins, by row and output and with their offsets, from one of some fits. */
  public interface Sink {
    void accept(int fit, LabelledRows rows, double[][] margins);
  }

  private HeldOutMargins() {}

  /** The back end takes each row once, for all the points. The rows' cells are finite. */
  static void forEach(
      RowSource source, RowModel model, Backend backend, List<double[]> points, Sink sink) {
    RowModel products = model.loss().rowsAreIndependent() ? model : model.asLeastSquares();
    int most = Math.max(FEWEST_ROWS, MOST_MARGINS / model.outputs());
    source.forEach(
        block -> {
          LabelledRows all = block.rows();
          for (int from = 0, count; from < all.rows(); from += count) {
            count = Math.min(most, all.rows() - from);
            LabelledRows rows =
                count == all.rows()
                    ? all
                    : all.select(IntStream.range(from, from + count).toArray());
            multiply(rows, products, backend, points, sink);
          }
        });
  }

  private static void multiply(
      LabelledRows rows, RowModel model, Backend backend, List<double[]> points, Sink sink) {
    LabelledRows bare = LabelledRows.of(rows.design(), new double[rows.rows()]);
    double[][] products = new double[model.outputs()][rows.rows()];
    try (DesignWorkspace design = backend.open(model.on(bare))) {
      for (int point = 0; point < points.size(); point++) {
        design.multiply(points.get(point), products);
        double[][] margins = new double[rows.rows()][products.length];
        for (int row = 0; row < margins.length; row++) {
          for (int output = 0; output < products.length; output++) {
            margins[row][output] = products[output][row] + rows.offset(row);
          }
        }
        sink.accept(point, rows, margins);
      }
    }
  }
}
