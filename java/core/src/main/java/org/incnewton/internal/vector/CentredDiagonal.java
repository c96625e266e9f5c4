package org.incnewton.internal.vector;

/**
 * A matrix that is diagonal once each column has lost its mean. A device copies the arrays when it
 * first meets the object, so whoever changes them makes a new one.
 */
public final class CentredDiagonal {
  public final double[] means;

  /** Of the diagonal, for every class. */
  public final double[] inverses;

  public CentredDiagonal(double[] means, double[] inverses) {
    this.means = means;
    this.inverses = inverses;
  }

  public void solve(double[] vector) {
    for (int first = 0; first < vector.length; first += means.length + 1) {
      double intercept = vector[first];
      double shift = 0;
      for (int j = 0, at = first + 1; j < means.length; j++, at++) {
        vector[at] = (vector[at] - means[j] * intercept) * inverses[at];
        shift += means[j] * vector[at];
      }
      vector[first] = intercept * inverses[first] - shift;
    }
  }
}
