package org.incnewton.internal.hessian;

import java.util.Optional;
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

  /** See {@link org.incnewton.internal.solve.Preconditioner#range}. */
  default double range() {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether a solve is an iteration, which can cost more than a pass. */
  default boolean solvesIteratively() {
    return false;
  }

  /** Whether a whole step by its inverse is about the right length. */
  default boolean hasTrueScale() {
    return isWhole();
  }

  /** Whether it can be factored with another shift, without reading the rows again. */
  default boolean refactors() {
    return true;
  }

  /** The share of its diagonal that it needs as jitter, even where its factor would exist. */
  default double leastJitter(GlmObjective objective) {
    return 0;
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

  /**
   * The form to turn to when progress is slow: this one, where a new matrix or a larger sample may
   * help, and none where nothing would.
   */
  default Optional<HessianForm> stronger(GlmObjective objective) {
    return Optional.of(this);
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
