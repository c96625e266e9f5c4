package org.incnewton.internal.solve;

/**
 * What the default method must establish, beyond a small relative gap.
 *
 * @param coefficients the point itself is wanted, to a small share of its standard errors, and an
 *     exact Hessian must confirm it
 * @param escapeGap where the optimum may lie at infinity, the gap below which to test for that;
 *     otherwise 0
 * @param escapeValue an objective below this proves that scaling the point up lowers it for ever
 */
public record Goal(boolean coefficients, double escapeGap, double escapeValue) {
  /** An objective that has a minimum, whose value is what counts. */
  public static final Goal OBJECTIVE = new Goal(false, 0, Double.NEGATIVE_INFINITY);
}
