package org.incnewton;

/** The rule by which a {@link PenaltyPath} chooses a penalty from their scores. */
public enum Selection {
  /** The best score. Of equal scores it takes the strongest penalty. */
  BEST,
  /** The strongest penalty whose score is within one standard error of the best. */
  ONE_SE
}
