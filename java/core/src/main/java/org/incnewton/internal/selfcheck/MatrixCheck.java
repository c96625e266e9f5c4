package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.Agreement.EXACT;
import static org.incnewton.internal.selfcheck.Agreement.FLOAT32;
import static org.incnewton.internal.selfcheck.Agreement.compare;
import static org.incnewton.internal.selfcheck.SeededNumbers.filled;
import static org.incnewton.internal.selfcheck.SeededNumbers.matrix;
import static org.incnewton.internal.selfcheck.SeededNumbers.vector;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.DeviceException;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/** Checks the sums of products, the factorisation, the solves and the update of a factor. */
public final class MatrixCheck {
  private static final int SIDE = 37;
  private static final String DID_NOT_FACTOR =
      "the self-check failed: a definite matrix did not factor";

  private MatrixCheck() {}

  public static void run(Backend device) {
    try (Backend cpu = CpuBackend.scalar(1)) {
      for (Precision precision : Precision.values()) {
        List<Curvature> plain =
            List.of(cpu.curvature(SIDE, precision), cpu.curvature(SIDE, precision));
        double[] expected = solution(new CurvatureBlocks(plain), precision);
        double allowed = precision == Precision.FLOAT32 ? FLOAT32 : EXACT;
        compare(
            "a solve",
            solution(device.blocks(2, SIDE, precision), precision),
            expected,
            j -> allowed);
      }
    }
  }

  /**
   * A library may take another route for large blocks, so this solves two of a fit's own size. They
   * are the identity plus a few products, which the host can multiply by in little time.
   */
  public static void runOnBlocks(Backend device, int side, Precision precision) {
    if (side <= SIDE) {
      return;
    }
    double[][] rows = matrix(4, side);
    Stream.of(rows).forEach(row -> Vectors.scale(row, 2 / Math.sqrt(side)));
    double[] solution = vector(side, 1);
    double[] product = solution.clone();
    Stream.of(rows)
        .forEach(row -> Vectors.combine(product, Vectors.dot(row, solution), row, product));
    double[] entries = Stream.of(product, product).flatMapToDouble(Arrays::stream).toArray();
    try (CurvatureBlocks blocks = device.blocks(2, side, precision)) {
      blocks.blocks().forEach(block -> block.addRows(rows, rows.length));
      if (!blocks.factor(filled(2 * side, 1))) {
        throw new DeviceException(DID_NOT_FACTOR);
      }
      blocks.solve(Vector.of(entries));
    }
    double[] expected = Stream.of(solution, solution).flatMapToDouble(Arrays::stream).toArray();
    // An environment variable can put TF32 into the library's own float32 products.
    double share = precision == Precision.FLOAT32 ? Agreement.TF32 : EXACT;
    compare("a solve of large blocks", entries, expected, share);
  }

  /** Two blocks are solved together, and then one alone. It closes them. */
  private static double[] solution(CurvatureBlocks blocks, Precision precision) {
    double[][] rows = matrix(20, SIDE);
    double[] entries = vector(2 * SIDE, 1);
    try (blocks) {
      Curvature first = blocks.blocks().get(0);
      Curvature second = blocks.blocks().get(1);
      first.addRows(rows, rows.length);
      second.add(first);
      second.scale(0.5);
      second.addDiagonal(filled(SIDE, 0.5));
      if (!blocks.factor(filled(2 * SIDE, 1))
          || first.factor(filled(SIDE, 2)) != Curvature.FACTORED) {
        throw new DeviceException(DID_NOT_FACTOR);
      }
      if (precision == Precision.FLOAT64) {
        // Few rows and many take different routes.
        first.updateFactor(rows, rows.length);
        second.updateFactor(matrix(SeededNumbers.ROWS, SIDE), SeededNumbers.ROWS);
      }
      blocks.solve(Vector.of(entries));
      double[] alone = Arrays.copyOf(entries, SIDE);
      first.solve(alone);
      return Stream.of(entries, alone).flatMapToDouble(Arrays::stream).toArray();
    }
  }
}
