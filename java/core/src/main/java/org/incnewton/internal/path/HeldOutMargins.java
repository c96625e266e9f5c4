package org.incnewton.internal.path;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.ResidentRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowOrigin;

/** The linear predictors of held-out rows, from a back end's products and in bounded memory. */
public final class HeldOutMargins {
  private static final int MOST_MARGINS = 1 << 20;
  private static final int FEWEST_ROWS = 256;

  /** Takes some rows' margins, by row and output and with their offsets, from one of some fits. */
  public interface Sink {
    void accept(int fit, LabelledRows rows, double[][] margins);
  }

  /** Passes each call on once, though a job begins again after a device has failed. */
  static final class Once implements Sink {
    private final Sink sink;
    private long passed;
    private long calls;

    Once(Sink sink) {
      this.sink = sink;
    }

    Sink fromTheStart() {
      calls = 0;
      return this;
    }

    @Override
    public void accept(int fit, LabelledRows rows, double[][] margins) {
      if (calls++ == passed) {
        passed++;
        sink.accept(fit, rows, margins);
      }
    }
  }

  private HeldOutMargins() {}

  /** The back end takes each row once, for all the points. The rows' cells are finite. */
  static void forEach(
      RowSource source, RowModel model, Backend backend, List<double[]> points, Sink sink) {
    source.forEach(block -> inParts(block.rows(), null, model, backend, points, sink));
  }

  /** The same for a fold, which a device may hold already among all the rows. */
  static void forEach(
      TrainingRows fold, RowModel model, Backend backend, List<double[]> points, Sink sink) {
    if (fold instanceof ResidentRows held) {
      inParts(held.rows(), held.origin(), model, backend, points, sink);
    } else {
      forEach(fold.source(), model, backend, points, sink);
    }
  }

  private static void inParts(
      LabelledRows all,
      @Nullable RowOrigin origin,
      RowModel model,
      Backend backend,
      List<double[]> points,
      Sink sink) {
    int most = Math.max(FEWEST_ROWS, MOST_MARGINS / model.outputs());
    for (int from = 0, to; from < all.rows(); from = to) {
      to = from + Math.min(most, all.rows() - from);
      LabelledRows rows =
          to - from == all.rows() ? all : all.select(IntStream.range(from, to).toArray());
      GlmProblem problem = model.ofProducts(rows.design());
      try (DesignWorkspace design =
          origin == null
              ? backend.open(problem)
              : backend.open(
                  problem,
                  new RowOrigin(origin.whole(), Arrays.copyOfRange(origin.rows(), from, to)))) {
        multiply(rows, design, model.outputs(), points, sink);
      }
    }
  }

  private static void multiply(
      LabelledRows rows, DesignWorkspace design, int outputs, List<double[]> points, Sink sink) {
    double[][] products = new double[outputs][rows.rows()];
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
