package org.incnewton.internal.glm;

import java.util.Arrays;
import java.util.Locale;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.cpu.ColumnMoments;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.GlmProblem;

/** A model and its data, checked and scaled, before any device sees them. */
public record GlmTask(GlmSpec spec, Response response, Columns columns) {
  private static final int LONGEST_VECTOR = Integer.MAX_VALUE - 64;

  /** Takes one pass over the data. */
  public static GlmTask of(LabelledRows data, GlmSpec spec, int threads) {
    Response response = Response.of(data, spec);
    LabelledRows rows = response.rows();
    checkMemory(rows.design(), response.outputs());
    ColumnMoments moments;
    try (CpuBackend cpu = CpuBackend.open(threads)) {
      moments = cpu.moments(rows.design());
    }
    if (!Arrays.stream(moments.sums).allMatch(Double::isFinite)) {
      data.checkCells();
    }
    return new GlmTask(spec, response, Columns.of(moments, rows.rows(), spec));
  }

  /** The same task on some of its rows, which are coded already. */
  public GlmTask withRows(LabelledRows some) {
    Response part =
        new Response(some, response.classes(), response.outputs(), response.proportions());
    return new GlmTask(spec, part, columns);
  }

  public GlmProblem problem() {
    LabelledRows rows = response.rows();
    return new GlmProblem(
        rows.design(),
        rows.labels(),
        rows.weights(),
        rows.offsets(),
        spec.loss(),
        response.outputs(),
        columns.scaling());
  }

  /** Roughly the flops of a fit. */
  public double flops() {
    return new Costs(response.rows().design(), response.outputs()).flops();
  }

  /** Every coefficient 0, and the intercept near its optimum for that. */
  public double[] nullStart() {
    return NullModel.start(response, spec);
  }

  static void checkMemory(Design rows, int outputs) {
    double needed = new Costs(rows, outputs).workingBytes();
    long heap = Runtime.getRuntime().maxMemory();
    if (needed > heap || (rows.columns() + 1.0) * Math.max(2, outputs) > LONGEST_VECTOR) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "%d rows, %d columns and %d outputs need %.1f GB beside the data, and the heap has"
                  + " %.1f GB; raise it with -Xmx",
              rows.rows(),
              rows.columns(),
              outputs,
              needed / 1e9,
              heap / 1e9));
    }
  }
}
