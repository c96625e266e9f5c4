package org.incnewton.internal.hessian;

import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.CurvatureModel.Quality;

/**
 * One way to hold a model's curvature: when it serves, what it costs, and how far to trust it.
 * {@link HessianForms} lists them. Costs are in the unit of {@link
 * org.incnewton.internal.glm.Costs}.
 */
public interface HessianForm {
  /** Checkpoints hold this, so it never changes. */
  String name();

  /** For the summary of a fit. */
  String description();

  /** How near it is to the Hessian when no term is left out by sampling. */
  Quality quality();

  /** Whether it applies to this problem, and fits in memory. */
  boolean suits(GlmObjective objective);

  Hessian open(GlmObjective objective);

  /** Making and factoring it from the {@link #terms} that it keeps. */
  double refreshCost(GlmObjective objective, double terms);

  /** A pass and a solve. */
  double stepCost(GlmObjective objective);

  /** A whole fit, from refreshes of so many terms, by which forms are compared. */
  default double fitCost(GlmObjective objective, double terms) {
    double steps = isWhole() ? HessianForms.STEPS : HessianForms.ROUGH_STEPS;
    return HessianForms.REFRESHES * refreshCost(objective, terms) + steps * stepCost(objective);
  }

  /** See {@link org.incnewton.internal.solve.Preconditioner#followsEveryStep}. */
  default boolean followsEveryStep() {
    return false;
  }

  /**
   * The terms to keep, or infinity for all.
   *
   * @param wanted enough for a good factor
   * @param sparePasses more are kept while they cost less than this many passes
   */
  default double terms(GlmObjective objective, double wanted, double sparePasses) {
    return Double.POSITIVE_INFINITY;
  }

  /** The least scaled eigenvalue at which its factor can be trusted; 0 if it vouches for itself. */
  default double leastTrustedEigenvalue() {
    return 0;
  }

  /** Whether it can take rows block by block, and factor cheaply enough for a sweep. */
  default boolean sweeps(GlmObjective objective) {
    return false;
  }

  /** The form to turn to when progress is slow. */
  default HessianForm stronger(GlmObjective objective) {
    return this;
  }

  /** The form that confirms an answer. */
  default HessianForm best(GlmObjective objective) {
    return this;
  }

  /** The form to turn to when the factor cannot be trusted. */
  default HessianForm safer(GlmObjective objective) {
    return this;
  }

  /** Tells streamed rows what a refresh of so many terms will ask for. */
  default void announce(GlmObjective objective, double terms) {}

  default boolean isWhole() {
    return quality() != Quality.ROUGH;
  }
}
