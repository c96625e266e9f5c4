package org.incnewton.internal.vector;

/**
 * Where a model's coefficients lie in a vector, and the constraint among them. Each output has a
 * run of {@link #width} entries: its intercept, and then a coefficient for each column.
 *
 * @param sumsToZero whether adding one vector to every output changes no loss, as under a softmax,
 *     so that the outputs' coefficients are kept summing to zero
 */
public record Layout(int columns, int outputs, boolean sumsToZero) {
  public int width() {
    return columns + 1;
  }

  public int dimension() {
    return width() * outputs;
  }

  /** Where an output's coefficient of a column lies; column −1 is the intercept. */
  public int coordinate(int output, int column) {
    return output * width() + 1 + column;
  }

  public int output(int coordinate) {
    return coordinate / width();
  }

  /** It is −1 for an intercept. */
  public int column(int coordinate) {
    return coordinate % width() - 1;
  }

  /** Whether the constraint gives this coordinate once the earlier outputs' are known. */
  public boolean isImplied(int coordinate) {
    return sumsToZero && output(coordinate) == outputs - 1;
  }

  /** Moves a vector to the nearest that meets the constraint. */
  public void project(double[] vector) {
    if (!sumsToZero) {
      return;
    }
    // Along each output's run, which is several times faster than column by column.
    int width = width();
    double[] means = new double[width];
    for (int first = 0; first < vector.length; first += width) {
      for (int j = 0; j < width; j++) {
        means[j] += vector[first + j];
      }
    }
    for (int j = 0; j < width; j++) {
      means[j] /= outputs;
    }
    for (int first = 0; first < vector.length; first += width) {
      for (int j = 0; j < width; j++) {
        vector[first + j] -= means[j];
      }
    }
  }

  /** The same for one column's coefficients. */
  public void project(double[] vector, int column) {
    if (!sumsToZero) {
      return;
    }
    double sum = 0;
    for (int at = 1 + column; at < vector.length; at += width()) {
      sum += vector[at];
    }
    for (int at = 1 + column; at < vector.length; at += width()) {
      vector[at] -= sum / outputs;
    }
  }
}
