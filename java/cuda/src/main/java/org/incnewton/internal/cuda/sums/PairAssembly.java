package org.incnewton.internal.cuda.sums;

import java.util.stream.IntStream;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.Variable;

/**
 * What one pair of variables adds to the Hessian: AᵀDB, where A and B are their rows and D holds
 * the second derivatives. Its terms are found in the order of {@link SumPattern#positions}, or of
 * their transpose, and then scattered to the pattern's entries.
 */
final class PairAssembly {
  private final SumDevice gpu;
  private final DeviceComponents part;
  private final long curvatures;
  private final DeviceVariable left;
  private final DeviceVariable right;
  private final int terms;
  private final SegmentedSum scatter;

  PairAssembly(SumDevice gpu, DeviceComponents part, int pair, int[] positions) {
    this.gpu = gpu;
    this.part = part;
    curvatures = part.curvatures(pair);
    DeviceVariable first = part.variables.get(part.part.pairs().get(pair).first());
    DeviceVariable second = part.variables.get(part.part.pairs().get(pair).second());
    boolean swapped = rank(first.variable) > rank(second.variable);
    left = swapped ? second : first;
    right = swapped ? first : second;
    terms = positions.length;
    scatter =
        SegmentedSum.of(gpu, swapped ? transpose(positions, first.variable.size()) : positions);
  }

  /** A shared unknown goes on the left, and a dot on the right. */
  private static int rank(Variable variable) {
    if (variable instanceof Variable.Shared) {
      return 0;
    }
    return variable instanceof Variable.Indexed ? 1 : 2;
  }

  private static int[] transpose(int[] matrix, int rows) {
    int columns = matrix.length / rows;
    return IntStream.range(0, matrix.length)
        .map(at -> matrix[at % rows * columns + at / rows])
        .toArray();
  }

  /** The diagonal of the entries is left to be doubled. */
  void addTo(long entries) {
    if (part.range().count() == 0) {
      return;
    }
    boolean same = left.equals(right);
    if (!same
        && left.variable instanceof Variable.Indexed
        && right.variable instanceof Variable.Indexed) {
      scatter.add(curvatures, part.range(), 1, entries);
      return;
    }
    try (DeviceBuffer found = gpu.temporaryZeros(terms)) {
      if (right.rows instanceof VariableRows.Expandable dot
          && !(left.variable instanceof Variable.Shared)) {
        addProducts(dot, found.address());
      } else {
        right.rows.addTransposed(curvatures, part.range(), false, found.address());
      }
      scatter.add(found.address(), new Range(0, terms), same ? 0.5 : 1, entries);
    }
  }

  /** DB is written out a panel of rows at a time. */
  private void addProducts(VariableRows.Expandable dot, long sums) {
    DeviceMemory memory = gpu.device.memory();
    Range all = part.range();
    int width = right.variable.size();
    int most = memory.rowsAtOnce(all.count(), (long) width * Double.BYTES);
    DeviceMatrix panel = memory.scratch(DeviceMemory.Scratch.PANEL, most, width, Precision.FLOAT64);
    for (int first = all.from(), count; first < all.to(); first += count) {
      count = Math.min(most, all.to() - first);
      Range rows = new Range(first, first + count);
      dot.expand(curvatures, rows, panel);
      left.rows.addTransposed(panel, rows, sums);
    }
  }
}
