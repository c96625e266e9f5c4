package org.incnewton.internal.cpu.sum;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.spi.Variable;
import org.incnewton.internal.spi.Variable.Dot;
import org.incnewton.internal.spi.Variable.Indexed;

/** The linear map from the unknowns to a batch's variables, and its transpose, for one thread. */
final class VariableBatch {
  private final List<Variable> variables;
  private final RowKernels kernels;
  private final double[] ones;

  /** For each dense dot, the batch's rows, and room for one number a column. */
  private final double[][][] rows;

  private final double[][] byColumn;

  /** Where the rows of a dot are floats, room for them as doubles. */
  private final double[][][] widened;

  private int first;
  private int count;

  VariableBatch(List<Variable> variables, int capacity, RowKernels kernels) {
    this.variables = variables;
    this.kernels = kernels;
    ones = new double[capacity];
    Arrays.fill(ones, 1);
    rows = new double[variables.size()][capacity][];
    widened = new double[variables.size()][][];
    byColumn = new double[variables.size()][];
    for (int v = 0; v < rows.length; v++) {
      if (variables.get(v) instanceof Dot dot && dot.rows() instanceof DenseRows) {
        byColumn[v] = new double[dot.size()];
        widened[v] = new double[capacity][dot.rows() instanceof DoubleRows ? 0 : dot.size()];
      }
    }
  }

  /** Turns to so many components from this one on. */
  void select(int from, int size) {
    first = from;
    count = size;
    for (int v = 0; v < rows.length; v++) {
      if (variables.get(v) instanceof Dot dot && dot.rows() instanceof DenseRows dense) {
        for (int i = 0; i < count; i++) {
          rows[v][i] = dense.row(first + i, widened[v][i]);
        }
      }
    }
  }

  double sum(double[] values) {
    return kernels.dot(values, ones, count);
  }

  /** Overwrites {@code into} with variable v of each component, at this vector of unknowns. */
  void gather(int v, double[] vector, double[] into) {
    Variable variable = variables.get(v);
    if (variable instanceof Indexed indexed) {
      gather(indexed.codes(), indexed.first(), vector, into);
    } else if (!(variable instanceof Dot dot)) {
      Arrays.fill(into, 0, count, vector[variable.unknown(0)]);
    } else if (dot.rows() instanceof SparseRows sparse) {
      gather(sparse, dot.unknowns(), vector, into);
    } else {
      for (int j = 0; j < byColumn[v].length; j++) {
        byColumn[v][j] = vector[dot.unknowns()[j]];
      }
      Arrays.fill(into, 0, count, 0);
      kernels.addDots(rows[v], count, false, byColumn[v], into);
    }
  }

  private void gather(int[] codes, int offset, double[] vector, double[] into) {
    for (int i = 0; i < count; i++) {
      into[i] = vector[offset + codes[first + i]];
    }
  }

  private void gather(SparseRows sparse, int[] unknowns, double[] vector, double[] into) {
    for (int i = 0; i < count; i++) {
      SparseRows.Segment segment = sparse.segmentOf(first + i);
      int place = sparse.placeOf(first + i);
      double sum = 0;
      for (int at = segment.starts()[place]; at < segment.starts()[place + 1]; at++) {
        sum += segment.values()[at] * vector[unknowns[segment.indices()[at]]];
      }
      into[i] = sum;
    }
  }

  /** Adds each component's slope in variable v to the unknowns that the variable reads. */
  void scatter(int v, double[] slopes, double[] into) {
    Variable variable = variables.get(v);
    if (variable instanceof Indexed indexed) {
      scatter(indexed.codes(), indexed.first(), slopes, into);
    } else if (!(variable instanceof Dot dot)) {
      into[variable.unknown(0)] += sum(slopes);
    } else if (dot.rows() instanceof SparseRows sparse) {
      scatter(sparse, dot.unknowns(), slopes, into);
    } else {
      Arrays.fill(byColumn[v], 0);
      kernels.addGradients(
          rows[v], count, dot.size(), new double[][] {slopes}, new double[][] {byColumn[v]});
      for (int j = 0; j < byColumn[v].length; j++) {
        into[dot.unknowns()[j]] += byColumn[v][j];
      }
    }
  }

  private void scatter(int[] codes, int offset, double[] slopes, double[] into) {
    for (int i = 0; i < count; i++) {
      into[offset + codes[first + i]] += slopes[i];
    }
  }

  private void scatter(SparseRows sparse, int[] unknowns, double[] slopes, double[] into) {
    for (int i = 0; i < count; i++) {
      SparseRows.Segment segment = sparse.segmentOf(first + i);
      int place = sparse.placeOf(first + i);
      for (int at = segment.starts()[place]; at < segment.starts()[place + 1]; at++) {
        into[unknowns[segment.indices()[at]]] += slopes[i] * segment.values()[at];
      }
    }
  }
}
