package org.incnewton.internal.leverage;

import java.util.function.DoublePredicate;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmSpec;

/** Which models have leverages, when their left-out predictions are exact, and when unsafe. */
public final class LeverageRules {
  /** What a refusal calls the search that leaves out each row. */
  public static final String SEARCH = "withLeaveOneOut";

  /** From this leverage on, the other rows' loss is far from quadratic over the step. */
  private static final double UNSAFE = 0.99;

  /** A lasso's step fails sooner, because a refit would take in other columns. */
  private static final double UNSAFE_UNDER_L1 = 0.75;

  private LeverageRules() {}

  /** Refuses a model whose fit holds no factor with a term for each row. It needs no data. */
  public static void check(GlmSpec spec, String setting) {
    String family = "the " + spec.loss().family().name() + " family";
    if (spec.hasManyClasses()) {
      throw refusal(setting, family, "a row then has a leverage for each pair of classes");
    } else if (!spec.loss().rowsAreIndependent()) {
      throw refusal(setting, family, "each row changes the loss of the others");
    } else if (spec.penalty().groups() != null && spec.l1() > 0) {
      throw refusal(setting, "withGroups", "a group lasso holds no factor of its Hessian");
    }
  }

  /** The same for the rows. */
  public static void check(LabelledRows rows, String setting) {
    if (rows.hasAbsorbed()) {
      throw refusal(setting, "withAbsorbed", "no factor holds the absorbed levels");
    }
  }

  private static InvalidInputException refusal(String setting, String other, String reason) {
    return new InvalidInputException(setting + " cannot go with " + other + ", because " + reason);
  }

  /**
   * Whether the step is the refit itself. It is for least squares under a ridge, unless that ridge
   * depends on the rows through their deviations.
   */
  public static boolean isExact(GlmSpec spec) {
    return spec.loss().isQuadratic()
        && spec.l1() == 0
        && !spec.penalty().hasBounds()
        && !(spec.l2() > 0 && spec.penalty().standardized());
  }

  /** Whether a row of this leverage has no left-out prediction, or one that may miss by far. */
  public static DoublePredicate unsafe(GlmSpec spec) {
    double limit = limit(spec);
    return leverage -> leverage >= limit;
  }

  /** The start of a warning about so many such rows. */
  public static String describe(GlmSpec spec, long rows) {
    return (rows == 1 ? "1 row has" : rows + " rows have")
        + (isExact(spec) ? " a leverage of 1" : " a leverage of " + limit(spec) + " or more");
  }

  private static double limit(GlmSpec spec) {
    return isExact(spec) ? 1 : spec.l1() > 0 ? UNSAFE_UNDER_L1 : UNSAFE;
  }
}
