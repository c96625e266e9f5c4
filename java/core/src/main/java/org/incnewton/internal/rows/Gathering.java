package org.incnewton.internal.rows;

import java.io.Serializable;

/**
 * The curvature that a pass over blocks is to gather.
 *
 * @param termsPerRow the terms to keep in each matrix, on average; infinite to keep them all
 */
public record Gathering(Kind kind, double termsPerRow) implements Serializable {
  /** The sums that a {@link RowWorkspace} can make. */
  public enum Kind {
    DIAGONAL,
    CLASS_BLOCKS,
    FLOAT32,
    FLOAT64,
    FACTOR
  }

  public static Gathering exact(Kind kind) {
    return new Gathering(kind, Double.POSITIVE_INFINITY);
  }

  boolean isWhole() {
    return kind != Kind.DIAGONAL && kind != Kind.CLASS_BLOCKS;
  }

  /** Whether this is at least as good as what is wanted, and of the same form. */
  boolean covers(Gathering wanted) {
    boolean form =
        kind == wanted.kind
            || (kind == Kind.FLOAT64 && wanted.kind == Kind.FLOAT32)
            || (kind == Kind.FACTOR && wanted.kind == Kind.DIAGONAL);
    return form && termsPerRow >= wanted.termsPerRow;
  }
}
