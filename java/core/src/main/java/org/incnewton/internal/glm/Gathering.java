package org.incnewton.internal.glm;

import java.io.Serializable;

/**
 * The curvature that a pass over blocks is to gather.
 *
 * @param termsPerRow the terms to keep, on average; infinite to keep them all
 */
record Gathering(HessianForm shape, double termsPerRow) implements Serializable {
  static Gathering exact(HessianForm shape) {
    return new Gathering(shape, Double.POSITIVE_INFINITY);
  }

  /** Whether this is at least as good as what is wanted, and of the same form. */
  boolean covers(Gathering wanted) {
    boolean form =
        shape == wanted.shape
            || (shape == HessianForm.DOUBLE && wanted.shape == HessianForm.SINGLE)
            || (shape == HessianForm.SQUARE_ROOT && wanted.shape == HessianForm.DIAGONAL);
    return form && termsPerRow >= wanted.termsPerRow;
  }
}
