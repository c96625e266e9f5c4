package org.incnewton.internal.glm;

/** The kinds of Hessian that the default method keeps, from the cheapest to the most exact. */
enum HessianForm {
  DIAGONAL,
  /** A float32 block for each class of a multinomial model. */
  BLOCKS,
  /** The whole matrix in float32. */
  SINGLE,
  /** The whole matrix in float64. */
  DOUBLE,
  /** Its float64 factor alone, made from the rows, which does not square the condition number. */
  SQUARE_ROOT;

  boolean isWhole() {
    return compareTo(SINGLE) >= 0;
  }
}
