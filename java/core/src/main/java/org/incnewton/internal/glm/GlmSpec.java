package org.incnewton.internal.glm;

import java.io.Serializable;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.LabelKind;
import org.incnewton.internal.penalty.PenaltySpec;

/** The objective of a generalised linear model, apart from its data. */
public record GlmSpec(GlmLoss loss, PenaltySpec penalty, boolean intercept)
    implements Serializable {
  public double l1() {
    return penalty.l1();
  }

  public double l2() {
    return penalty.l2();
  }

  /**
   * Whether a shift of a column changes no fit: the intercept takes it up, or the loss ignores it.
   */
  public boolean centresColumns() {
    return intercept || !loss.rowsAreIndependent();
  }

  public boolean hasManyClasses() {
    return loss.labels() == LabelKind.MANY_CLASSES;
  }
}
