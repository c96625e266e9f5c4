package org.incnewton.internal.search;

/** A value for every parameter, and the objective there on a sample; infinite if it has none. */
record Candidate(double[] point, double objective) implements Comparable<Candidate> {
  boolean isFinite() {
    return objective < Double.POSITIVE_INFINITY;
  }

  /** Whether it is lower than another by more than a share of that one. */
  boolean beats(Candidate other, double share) {
    return objective < other.objective * (1 - share);
  }

  @Override
  public int compareTo(Candidate other) {
    return Double.compare(objective, other.objective);
  }
}
