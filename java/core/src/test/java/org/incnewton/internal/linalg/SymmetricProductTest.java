package org.incnewton.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.task.Workers;
import org.junit.jupiter.api.Test;

class SymmetricProductTest {
  @Test
  void bandsGiveTheProductWithTheSameBitsOnAnyThreads() {
    int n = 600;
    Random random = new Random(1);
    int[] starts = IntStream.rangeClosed(0, n).map(i -> i * n - i * (i - 1) / 2).toArray();
    int[] columns = IntStream.range(0, n).flatMap(i -> IntStream.range(i, n)).toArray();
    double[] values = random.doubles(columns.length, -1, 1).toArray();
    double[] vector = random.doubles(n, -1, 1).toArray();
    double[] expected = new double[n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        expected[i] += values[starts[Math.min(i, j)] + Math.abs(i - j)] * vector[j];
      }
    }
    double[][] products = new double[2][n];
    for (int k = 0; k < products.length; k++) {
      Arrays.fill(products[k], Double.NaN);
      try (Workers workers = new Workers(1 + 2 * k)) {
        SymmetricProduct product = new SymmetricProduct(SparsePattern.of(starts, columns), workers);
        product.multiply(values, expected, products[k]);
        product.multiply(values, vector, products[k]);
      }
    }
    assertThat(products[0]).containsExactly(expected, within(1e-12)).containsExactly(products[1]);
  }
}
