package org.incnewton.internal.cpu.sum;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.matrix.CpuCurvature;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.Variable.Dot;

/**
 * The Hessian's block Σ h a bᵀ for two dense dots, by rank updates. The weights h may have either
 * sign, so the negative ones are summed first and then taken away. Where the dots read different
 * columns, the block is a corner of the matrix for their rows side by side.
 */
final class DotGram {
  private final Workers workers;
  private final Kernels kernels;
  private final Map<Integer, CpuCurvature<double[]>> matrices = new HashMap<>();

  DotGram(Workers workers, Kernels kernels) {
    this.workers = workers;
    this.kernels = kernels;
  }

  void add(Assembly.Share share, int k, double weight, int[] positions, double[] entries) {
    Block block = share.block();
    Pair pair = block.part.pairs().get(k);
    DenseRows a = (DenseRows) ((Dot) block.part.variables().get(pair.first())).rows();
    DenseRows b = (DenseRows) ((Dot) block.part.variables().get(pair.second())).rows();
    int offset = a == b ? 0 : a.columns();
    CpuCurvature<double[]> matrix =
        matrices.computeIfAbsent(
            offset + b.columns(),
            side -> new CpuCurvature<>(kernels.doubles(), kernels.rows().get(), workers, side));
    matrix.clear();
    for (int sign : new int[] {-1, 1}) {
      int[] rows =
          IntStream.range(0, share.count()).filter(at -> sign * share.second(k, at) > 0).toArray();
      matrix.scale(-1);
      matrix.addRows(
          (index, into, worker) -> {
            int row = share.component(rows[index]);
            b.readColumns(row, 0, b.columns(), into);
            if (offset > 0) {
              System.arraycopy(into, 0, into, offset, b.columns());
              a.readColumns(row, 0, offset, into);
            }
            scale(into, Math.sqrt(sign * share.second(k, rows[index])), matrix.dimension());
          },
          rows.length);
    }
    double[][] upper = matrix.readHessian();
    for (int i = 0, term = 0; i < a.columns(); i++) {
      for (int j = offset; j < matrix.dimension(); j++) {
        entries[positions[term++]] += weight * upper[Math.min(i, j)][Math.max(i, j)];
      }
    }
  }

  private static void scale(double[] values, double multiplier, int count) {
    for (int j = 0; j < count; j++) {
      values[j] *= multiplier;
    }
  }
}
