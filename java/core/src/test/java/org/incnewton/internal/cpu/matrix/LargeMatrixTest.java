package org.incnewton.internal.cpu.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.ScalarFloatTiles;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.junit.jupiter.api.Test;

/**
 * The indexing of a factor whose side, squared, is more than an int holds. Every tile of it is the
 * identity, so all strips can share one array, and the answers are whole numbers.
 */
class LargeMatrixTest {
  /** Whole strips, because padding must be zero and a shared strip has none. */
  private static final int N = 47_040;

  private boolean sharing = true;

  @SuppressWarnings("unchecked")
  private TileKernels<float[]> sharingStrips(TileKernels<float[]> real) {
    float[] strip = real.allocate((N + real.width()) * real.width());
    return (TileKernels<float[]>)
        Proxy.newProxyInstance(
            TileKernels.class.getClassLoader(),
            new Class<?>[] {TileKernels.class},
            (proxy, method, arguments) ->
                sharing && method.getName().equals("allocate")
                    ? strip
                    : method.invoke(real, arguments));
  }

  @Test
  void solvesAndReadsPastTheEndOfIntIndexing() {
    StripMatrix<float[]> factor = new StripMatrix<>(sharingStrips(new ScalarFloatTiles()), N);
    sharing = false;
    int width = factor.width;
    double[] ones = new double[N];
    Arrays.fill(ones, 1);
    factor.addDiagonal(ones);

    // Column j of UᵀU counts the tiles that it shares with each column a whole number of tiles
    // away.
    double[] expected = new double[N];
    double[] vector = new double[N];
    for (int j : new int[] {5, 46_340, 46_341, N - 1}) {
      expected[j] = 1 + j % 7;
      for (int i = j % width; i < N; i += width) {
        vector[i] += expected[j] * (Math.min(i, j) / width + 1);
      }
    }
    new MatrixVector<>(factor, vector).solve(vector);
    assertThat(Arrays.mismatch(vector, expected)).isEqualTo(-1);

    factor.addToRow(N - 2, N - 1, new double[] {3}, 0, 1, 2);
    factor.readRow(N - 1, 0, vector);
    assertThat(Arrays.copyOfRange(vector, N - 3, N)).containsExactly(0, 6, 1);
  }
}
