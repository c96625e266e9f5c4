package org.incnewton.internal.leverage;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmSpec;

/** Which models have leverages, when their left-out predictions are exact, and when unsafe. */
public final class LeverageRules {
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

  /** What a user must know of these rows. {@code fate} says what became of those that are NaN. */
  public static List<String> warnings(LeftOutRows rows, boolean exact, String fate) {
    List<String> warnings = new ArrayList<>();
    if (rows.undetermined() > 0) {
      warnings.add(
          have(rows.undetermined())
              + " a leverage of 1: the other rows say nothing of such a row, so "
              + fate);
    }
    if (!exact && rows.unsafe() > 0) {
      warnings.add(
          have(rows.unsafe())
              + " a leverage above "
              + LeftOutRows.UNSAFE
              + ", where one Newton step can be far from a fit without the row");
    }
    return warnings;
  }

  private static String have(int rows) {
    return rows == 1 ? "1 row has" : rows + " rows have";
  }
}
