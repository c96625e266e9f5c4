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

  public boolean hasManyClasses() {
    return loss.labels() == LabelKind.MANY_CLASSES;
  }
}
