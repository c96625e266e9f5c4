package org.incnewton.bench;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;

/** Factors I + Σ z zᵀ once in float32, and solves a system whose answer is known. */
public final class LargeFactor {
  private static final int ROWS = 64;

  private LargeFactor() {}

  /** Takes the unknowns and the threads. */
  public static void main(String[] arguments) {
    int n = Integer.parseInt(arguments[0]);
    SplittableRandom random = new SplittableRandom(1);
    double[] answer = random.doubles(n, -1, 1).toArray();
    double[][] rows = new double[ROWS][];
    double size = Math.sqrt(3.0 / n);
    Arrays.setAll(rows, i -> random.doubles(n, -size, size).toArray());
    double[] vector = answer.clone();
    for (double[] row : rows) {
      double product = IntStream.range(0, n).mapToDouble(j -> row[j] * answer[j]).sum();
      Arrays.setAll(vector, j -> vector[j] + product * row[j]);
    }
    double[] identity = new double[n];
    Arrays.fill(identity, 1);
    try (CpuBackend backend = CpuBackend.open(Integer.parseInt(arguments[1]));
        Curvature curvature = backend.curvature(n, Precision.FLOAT32)) {
      curvature.addRows(rows, ROWS);
      long began = System.nanoTime();
      if (curvature.factor(identity) != Curvature.FACTORED) {
        throw new IllegalStateException("a positive definite matrix has no factor");
      }
      double seconds = (System.nanoTime() - began) / 1e9;
      curvature.solve(vector);
      double error =
          IntStream.range(0, n)
              .mapToDouble(j -> Math.abs(vector[j] - answer[j]))
              .reduce(0, Math::max);
      System.out.printf("{\"seconds\": %s, \"error\": %s}%n", seconds, error);
    }
  }
}
