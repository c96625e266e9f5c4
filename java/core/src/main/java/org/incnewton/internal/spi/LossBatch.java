package org.incnewton.internal.spi;

/** One thread's arguments, results and scratch space for a {@link Loss}. */
public final class LossBatch {
  /** The most rows in a batch; a multiple of every vector length. */
  public static final int CAPACITY = 256;

  /** Elementary functions on whole arrays, which the CPU back end vectorises. */
  public interface Functions {
    /** The JDK's own, for work that is not a pass. */
    Functions EXACT =
        new Functions() {
          @Override
          public void exp(double[] values, int count) {
            for (int i = 0; i < count; i++) {
              values[i] = Math.exp(values[i]);
            }
          }

          @Override
          public void log1p(double[] values, int count) {
            for (int i = 0; i < count; i++) {
              values[i] = Math.log1p(values[i]);
            }
          }
        };

    /** Replaces the first {@code count} values v by eᵛ. It may overwrite the rest. */
    void exp(double[] values, int count);

    /** The same for log(1 + v), where 0 ≤ v ≤ 1. */
    void log1p(double[] values, int count);
  }

  public final Functions functions;
  public final double[] labels = new double[CAPACITY];

  /** The rows' weights, for the caller alone: a loss does not read them. */
  public final double[] weights = new double[CAPACITY];

  /** η, by output and row. */
  public final double[][] margins;

  /** ℓ. */
  public final double[] values = new double[CAPACITY];

  /** ∂ℓ/∂η, by output and row. */
  public final double[][] slopes;

  /**
   * ∂²ℓ/∂η² in the loss's {@link RowCurvature} form, by output and row. For a softmax that is the
   * probabilities.
   */
  public final double[][] curvatures;

  /** The number of rows in use. */
  public int count;

  public LossBatch(int outputs, Functions functions) {
    this.functions = functions;
    margins = new double[outputs][CAPACITY];
    slopes = new double[outputs][CAPACITY];
    curvatures = new double[outputs][CAPACITY];
  }
}
