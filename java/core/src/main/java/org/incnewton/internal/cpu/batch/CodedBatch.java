package org.incnewton.internal.cpu.batch;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.spi.LossBatch;

/** A table of numbers and category codes, a column at a time. A code indexes the vectors itself. */
final class CodedBatch extends RowBatch {
  private final CodedColumns design;
  private final double[][] numbers;
  private final int[][] codes;
  private final double[] sums = new double[LossBatch.CAPACITY];

  CodedBatch(CodedColumns design, RowKernels kernels) {
    super(design, kernels);
    this.design = design;
    numbers = new double[design.numbers().length][LossBatch.CAPACITY];
    codes = new int[design.codes().length][LossBatch.CAPACITY];
  }

  @Override
  public void moveTo(RowList block, int from, int to) {
    super.moveTo(block, from, to);
    for (int j = 0; j < numbers.length; j++) {
      gather(design.numbers()[j], numbers[j]);
    }
    for (int c = 0; c < codes.length; c++) {
      int[] column = design.codes()[c];
      if (consecutive) {
        System.arraycopy(column, from, codes[c], 0, count);
      } else {
        for (int i = 0; i < count; i++) {
          codes[c][i] = column[rows[i]];
        }
      }
    }
  }

  @Override
  public void addMargins(double[][] coefficients, double[][] margins) {
    for (int k = 0; k < coefficients.length; k++) {
      for (int j = 0; j < numbers.length; j++) {
        ScalarRowKernels.addScaled(numbers[j], coefficients[k][j], margins[k], 0, count);
      }
      for (int c = 0; c < codes.length; c++) {
        lookUp(c, coefficients[k], margins[k]);
      }
    }
  }

  private void lookUp(int category, double[] byColumn, double[] byRow) {
    int[] levels = codes[category];
    int first = design.firstColumns()[category];
    for (int i = 0; i < count; i++) {
      if (levels[i] >= 0) {
        byRow[i] += byColumn[first + levels[i]];
      }
    }
  }

  @Override
  public void addGradients(double[][] slopes, double[][] gradients) {
    for (int k = 0; k < gradients.length; k++) {
      for (int j = 0; j < numbers.length; j++) {
        gradients[k][j] += ScalarRowKernels.dot(numbers[j], slopes[k], 0, count);
      }
      for (int c = 0; c < codes.length; c++) {
        addByLevel(c, slopes[k], gradients[k]);
      }
    }
  }

  private void addByLevel(int category, double[] byRow, double[] byColumn) {
    int[] levels = codes[category];
    int first = design.firstColumns()[category];
    for (int i = 0; i < count; i++) {
      if (levels[i] >= 0) {
        byColumn[first + levels[i]] += byRow[i];
      }
    }
  }

  @Override
  public void addMoments(ColumnSums moments) {
    for (int j = 0; j < numbers.length; j++) {
      for (int i = 0; i < count; i++) {
        moments.addCounted(j, numbers[j][i]);
      }
    }
    for (int c = 0; c < codes.length; c++) {
      addLevels(codes[c], design.firstColumns()[c], moments);
    }
  }

  /** A panel's rows come in runs of one level, and each run is added at once. */
  private void addLevels(int[] levels, int first, ColumnSums moments) {
    for (int i = 0, start = 0; i < count; i++) {
      if (i + 1 == count || levels[i + 1] != levels[i]) {
        if (levels[i] >= 0) {
          moments.addOnes(first + levels[i], i + 1 - start);
        }
        start = i + 1;
      }
    }
  }

  @Override
  public void storeNorms(double[] centers, double[] scales, float[] norms) {
    Arrays.fill(sums, 1);
    for (int j = 0; j < numbers.length; j++) {
      for (int i = 0; i < count; i++) {
        double z = (numbers[j][i] - centers[j]) * scales[j];
        sums[i] += z * z;
      }
    }
    for (int c = 0; c < codes.length; c++) {
      int first = design.firstColumns()[c];
      for (int i = 0; i < count; i++) {
        if (codes[c][i] >= 0) {
          double z = (1 - centers[first + codes[c][i]]) * scales[first + codes[c][i]];
          sums[i] += z * z;
        }
      }
    }
    for (int i = 0; i < count; i++) {
      norms[rows[i]] = (float) sums[i];
    }
  }
}
