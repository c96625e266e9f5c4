package org.incnewton;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/**
 * The result of {@link Glm#fit(Dataset, Targets)}: one model, and how each target ended. It is
 * immutable.
 */
public final class TargetsFit {
  /**
   * How one target ended.
   *
   * @param message the stopping rule with its value and threshold, or what went wrong
   * @param objective penalties included; NaN if the fit was cancelled before this target ended
   * @param gapBound as {@link Summary#gapBound}
   * @param score the held-out score of the penalty that a search chose; otherwise NaN
   */
  public record Target(
      String name,
      Status status,
      String message,
      double objective,
      OptionalDouble gapBound,
      double l1,
      double l2,
      double score) {}

  private final Glm glm;
  private final GlmModel model;
  private final Summary summary;
  private final List<Target> targets;

  TargetsFit(Glm glm, GlmModel model, Summary summary, List<Target> targets) {
    this.glm = glm;
    this.model = model;
    this.summary = summary;
    this.targets = targets;
  }

  /**
   * A model with an output for each target. A target that did not converge has the last point that
   * it reached, and one whose labels are all one class predicts that class.
   */
  public GlmModel model() {
    return model;
  }

  public List<Target> targets() {
    return targets;
  }

  /**
   * That of the whole. Its objective and its gap are the targets' totals, its passes their mean,
   * and its message names those that did not converge.
   */
  public Summary summary() {
    return summary;
  }

  /** {@link Status#CONVERGED} only if every target has. */
  public Status status() {
    return summary.status();
  }

  /** Whether the model is one to save: the fit was not cancelled, and some target converged. */
  public boolean isUsable() {
    return status() != Status.CANCELLED
        && targets.stream()
            .anyMatch(one -> one.status == Status.CONVERGED || one.status == Status.CYCLES_DONE);
  }

  /** The settings that gave this fit. After a search their penalties give only the mix. */
  public Glm glm() {
    return glm;
  }

  @Override
  public String toString() {
    return status()
        + ": "
        + summary.message()
        + summary.warnings().stream().map(warning -> "; " + warning).collect(Collectors.joining());
  }
}
