package org.incnewton.internal.family;

import java.io.Serializable;
import java.util.Optional;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.link.IdentityLink;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.spi.LossBatch;

/**
 * All that is known of one family of losses ℓ(y, η). {@link Families} lists them.
 *
 * <p>A family that implements {@link org.incnewton.internal.spi.Loss} computes its loss under its
 * default link that way. A {@link Distribution} need not: {@link GlmLoss} composes it with any
 * link.
 */
public interface ResponseFamily extends Serializable {
  /** As the command and model files write it. It also picks the function in cuda/. */
  String name();

  LabelKind labels();

  default LinkFunction defaultLink() {
    return new IdentityLink();
  }

  default boolean suits(LinkFunction link) {
    return link.equals(defaultLink());
  }

  /** What the family's one parameter is called, if it has one. */
  default Optional<String> parameterName() {
    return Optional.empty();
  }

  default double parameter() {
    return Double.NaN;
  }

  /** The same family with another parameter, which it checks. One that has none ignores it. */
  default ResponseFamily withParameter(double value) {
    return this;
  }

  /** Whether {@link #estimateParameter} is offered. */
  default boolean estimatesParameter() {
    return false;
  }

  /** The parameter that suits these rows' fitted means best. */
  default double estimateParameter(LabelledRows rows, double[] means) {
    return parameter();
  }

  /** What to warn of, if an estimate has ended at the present parameter. */
  default Optional<String> doubtOfEstimate() {
    return Optional.empty();
  }

  /** The intercept to start from, given some coded labels and the mean of all. */
  default double startMargin(LinkFunction link, double[] labels, double mean) {
    return link.margin(mean);
  }

  /** ℓ at one prediction: see {@link org.incnewton.Family#unitDeviance}. */
  default double lossAt(double label, double prediction) {
    LossBatch batch = new LossBatch(1, LossBatch.Functions.EXACT);
    batch.count = 1;
    batch.labels[0] = label;
    batch.margins[0][0] = prediction;
    GlmLoss.of(this).evaluate(batch);
    return batch.values[0];
  }

  /** The loss of a perfect prediction, from which deviance is measured. */
  default double leastLoss(double label) {
    return 0;
  }

  /** The true ℓ″, given the curvature that the loss reported to the solver. */
  default double trueCurvature(double reported) {
    return reported;
  }

  /** A bound on ℓ″ under the default link; NaN if there is none. */
  default double largestCurvature(double label) {
    return Double.NaN;
  }

  /** Whether ℓ is convex in η under this link. */
  default boolean isConvex(LinkFunction link) {
    return link.equals(defaultLink());
  }

  /** Whether ℓ″ is constant under the default link. */
  default boolean isQuadratic() {
    return false;
  }

  /** Whether a row's curvature can be exactly 0. */
  default boolean hasFlatPieces() {
    return false;
  }

  /** Whether, under the default link, some label's loss keeps falling as η grows without bound. */
  default boolean mayDiverge() {
    return labels() == LabelKind.AT_LEAST_ZERO;
  }

  /** Whether the loss is a negative log-likelihood. */
  default boolean isLikelihood() {
    return false;
  }

  /** Whether the variance has a free scale, which the residuals estimate. */
  default boolean hasDispersion() {
    return false;
  }

  /**
   * A row's part of −log-likelihood that does not depend on the fit.
   *
   * @param copies whether the weight counts copies of the row, and not its precision
   */
  default double likelihoodConstant(double label, double weight, boolean copies) {
    return 0;
  }

  /**
   * The AIC as R counts it, without the {@link #likelihoodConstant}s and the coefficients. NaN
   * where there is none.
   */
  default double partialAic(FitTotals fit) {
    return isLikelihood() ? 2 * fit.loss() : Double.NaN;
  }

  /** The sums over the rows that a likelihood needs. */
  record FitTotals(double loss, double deviance, double weight, double observations) {}
}
