package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;

/** {@link org.incnewton.internal.spi.DesignWorkspace#accumulateScores} on the host. */
final class GroupScores {
  private static final int BLOCK_GROUPS = 256;

  private final GlmProblem problem;
  private final double[][] scores;
  private final int[] indices;
  private final double[] values;

  GroupScores(GlmProblem problem, double[][] scores) {
    this.problem = problem;
    this.scores = scores;
    indices = new int[problem.design().longestRow()];
    values = new double[indices.length];
  }

  void addTo(Curvature sum, int[] rows, int[] starts, boolean toFactor) {
    int groups = starts.length - 1;
    double[][] block = new double[Math.min(groups, BLOCK_GROUPS)][problem.dimension()];
    for (int first = 0; first < groups; first += block.length) {
      int count = Math.min(block.length, groups - first);
      for (int g = 0; g < count; g++) {
        Arrays.fill(block[g], 0);
        for (int at = starts[first + g]; at < starts[first + g + 1]; at++) {
          addRow(rows[at], block[g]);
        }
      }
      sum.addRows(block, count);
      if (toFactor) {
        sum.updateFactor(block, count);
      }
    }
  }

  private void addRow(int row, double[] total) {
    double[] centers = problem.scaling().centers();
    double[] scales = problem.scaling().scales();
    int count = problem.design().readRow(row, indices, values);
    for (int k = 0, first = 0; k < scores.length; k++, first += problem.width()) {
      double score = scores[k][row];
      total[first] += score;
      for (int entry = 0; entry < count; entry++) {
        int j = indices[entry];
        total[first + 1 + j] += score * ((values[entry] - centers[j]) * scales[j]);
      }
    }
  }
}
