package org.incnewton.internal.spi;

import java.util.Arrays;

/**
 * The form of one row's Hessian in its linear predictors. A {@link Loss} reports one number for
 * each output, and its form says what matrix those stand for. Arrays are by output and row.
 */
public enum RowCurvature {
  /** The numbers are ℓ″, and the outputs do not interact. */
  DIAGONAL {
    @Override
    public double diagonal(double weight, double reported) {
      return weight * reported;
    }

    @Override
    public void toDiagonal(double[] reported, int count) {}

    @Override
    public double diagonal(LossBatch batch, int output, int place) {
      return batch.curvatures[output][place];
    }

    @Override
    public void multiply(double[][] reported, double[] weights, double[][] vectors, int count) {
      for (int k = 0; k < vectors.length; k++) {
        for (int i = 0; i < count; i++) {
          vectors[k][i] *= weights[i] * reported[k][i];
        }
      }
    }

    @Override
    public void root(double[][] reported, int row, int line, double[] into) {
      Arrays.fill(into, 0);
      into[line] = 1;
    }
  },

  /** The numbers are the probabilities p, and the matrix is diag(p) − p pᵀ. */
  SOFTMAX {
    @Override
    public double diagonal(double weight, double reported) {
      return weight * reported * (1 - reported);
    }

    @Override
    public void toDiagonal(double[] reported, int count) {
      for (int i = 0; i < count; i++) {
        reported[i] *= 1 - reported[i];
      }
    }

    /** For the row's own class the slope is p − 1, with the digits that a p near 1 has lost. */
    @Override
    public double diagonal(LossBatch batch, int output, int place) {
      double probability = batch.curvatures[output][place];
      return probability
          * (batch.labels[place] == output ? -batch.slopes[output][place] : 1 - probability);
    }

    @Override
    public void multiply(double[][] reported, double[] weights, double[][] vectors, int count) {
      // The second subtraction removes the rounding of the first, which a p near 1 would magnify.
      subtractMeans(reported, vectors, count);
      subtractMeans(reported, vectors, count);
      DIAGONAL.multiply(reported, weights, vectors, count);
    }

    @Override
    public void root(double[][] reported, int row, int line, double[] into) {
      for (int k = 0; k < into.length; k++) {
        into[k] = (k == line ? 1 : 0) - reported[k][row];
      }
    }
  };

  /** An output's own entry of a row's Hessian. */
  public abstract double diagonal(double weight, double reported);

  /** The same for a row of weight 1 in a batch that has been evaluated. */
  public abstract double diagonal(LossBatch batch, int output, int place);

  /** Replaces one output's reported numbers by its entries of the diagonal, for weights of 1. */
  public abstract void toDiagonal(double[] reported, int count);

  /** Replaces each of the first rows' vectors by its product with that row's weighted Hessian. */
  public abstract void multiply(
      double[][] reported, double[] weights, double[][] vectors, int count);

  /**
   * Writes a row's Hessian as Σ reportedₐ vₐ vₐᵀ over the outputs a, and overwrites {@code into}
   * with the v of one {@code line} a.
   */
  public abstract void root(double[][] reported, int row, int line, double[] into);

  /** Whether a Hessian has entries between outputs. Two outputs' is then −w pₐ p_b. */
  public boolean couplesOutputs() {
    return this != DIAGONAL;
  }

  private static void subtractMeans(double[][] probabilities, double[][] vectors, int count) {
    double[] means = new double[count];
    for (int k = 0; k < vectors.length; k++) {
      for (int i = 0; i < count; i++) {
        means[i] += probabilities[k][i] * vectors[k][i];
      }
    }
    for (double[] vector : vectors) {
      for (int i = 0; i < count; i++) {
        vector[i] -= means[i];
      }
    }
  }
}
