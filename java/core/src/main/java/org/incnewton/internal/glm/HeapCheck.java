package org.incnewton.internal.glm;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.rows.TrainingRows;

/**
 * Refuses a model that is too large for the heap before any work, and names a heap that serves.
 *
 * @param penalties those of a path, which keeps a model for each; or 0
 * @param folds whether there are folds, which share dense rows and copy any others
 */
public record HeapCheck(int penalties, boolean folds) implements Serializable {
  public static final HeapCheck ONE_FIT = new HeapCheck(0, false);

  private static final int LONGEST_VECTOR = Integer.MAX_VALUE - 64;

  /** The vectors that a path or its folds keep beside those of a fit. */
  private static final int SERIES_VECTORS = 6;

  /** A collector needs room to work in, and a fit takes an eighth of the heap for its Hessian. */
  private static final double ROOM = 1.5;

  private static final double MEGABYTE = 1 << 20;

  /** The rows' state may lie on a GPU, so it is left to {@link #onCpu}. */
  void require(TrainingRows rows, int outputs) {
    boolean shared = rows.resident().map(LabelledRows::design).orElse(null) instanceof DenseRows;
    require(rows.counts(), outputs, (folds && !shared ? 2 : 1) * bytesOf(rows));
  }

  void require(RowCounts counts, int outputs, double rowBytes) {
    Costs costs = new Costs(counts, outputs, false);
    double vectors = folds || penalties > 0 ? SERIES_VECTORS + (double) penalties : 0;
    String series = penalties > 0 ? " on a path of " + penalties + " penalties" : "";
    refuseAbove(
        costs,
        new Costs(counts, outputs, rowBytes > 0),
        rowBytes + vectors * Double.BYTES * costs.dimension(),
        folds ? " under cross-validation" : series);
  }

  static void onCpu(GlmTask task) {
    refuseAbove(task.costs(), task.costs(), bytesOf(task.rows()), "");
  }

  /** Refuses a copy of so many bytes that would not fit beside the rows. */
  public static void requireCopy(GlmTask task, double bytes, String what) {
    double others = bytesOf(task.rows()) + bytes;
    refuseAbove(task.costs(), task.costs(), others, ", with " + what + ",");
  }

  private static double bytesOf(TrainingRows rows) {
    Design design = rows.resident().map(LabelledRows::design).orElse(null);
    if (design == null) {
      return 0;
    } else if (design instanceof CodedColumns coded) {
      return (double) coded.rows()
          * (Double.BYTES * coded.numbers().length + Integer.BYTES * coded.codes().length);
    } else if (design instanceof DoubleRows dense) {
      return (double) Double.BYTES * dense.columns() * countArrays(dense.values(), design);
    } else if (design instanceof FloatRows dense) {
      return (double) Float.BYTES * dense.columns() * countArrays(dense.values(), design);
    }
    return (double) design.entries() * (Double.BYTES + Integer.BYTES);
  }

  /**
   * Rows may share an array, as a bootstrap sample's do. That takes a sort to find out, which is
   * spared unless they would take much of the heap.
   */
  private static int countArrays(Object[] rows, Design design) {
    if (design.entries() < Runtime.getRuntime().maxMemory() / Double.BYTES / 2) {
      return rows.length;
    }
    int[] identities = Arrays.stream(rows).mapToInt(System::identityHashCode).toArray();
    Arrays.sort(identities);
    return (int)
        IntStream.range(0, rows.length)
            .filter(i -> i == 0 || identities[i] != identities[i - 1])
            .count();
  }

  /**
   * It refuses on the least that any back end needs, but states and advises on what the CPU does,
   * which also holds a value for each row and class.
   */
  private static void refuseAbove(Costs costs, Costs onCpu, double otherBytes, String what) {
    long heap = Runtime.getRuntime().maxMemory();
    double needed = costs.workingBytes() + otherBytes;
    if (costs.width() * Math.max(2, costs.outputs()) > LONGEST_VECTOR) {
      throw new InvalidInputException(
          describe(costs) + " is beyond the longest array that Java has, whatever the heap");
    } else if (needed > heap) {
      double onHost = onCpu.workingBytes() + otherBytes;
      String withGpu =
          ROOM * needed < onHost
              ? String.format(
                  Locale.ROOT, ", or %,.0f MB if they lie on a GPU", Math.ceil(needed / MEGABYTE))
              : "";
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "%s%s needs at least %,.0f MB with its rows%s, and the heap has %,d MB; allow -Xmx%.0fm",
              describe(costs),
              what,
              Math.ceil(onHost / MEGABYTE),
              withGpu,
              heap >> 20,
              Math.ceil(ROOM * onHost / MEGABYTE)));
    }
  }

  private static String describe(Costs costs) {
    String classes = String.format(Locale.ROOT, " and %,.0f classes", costs.outputs());
    return String.format(
        Locale.ROOT,
        "a model of %,.0f columns%s",
        costs.width() - 1,
        costs.outputs() > 1 ? classes : "");
  }
}
