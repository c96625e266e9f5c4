package org.incnewton.internal.glm;

import java.io.Serializable;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.LabelKind;

/** The objective of a generalised linear model, apart from its data. */
public record GlmSpec(GlmLoss loss, double l1, double l2, boolean intercept)
    implements Serializable {
  public boolean hasManyClasses() {
    return loss.labels() == LabelKind.MANY_CLASSES;
  }

  /** Adds the ridge's gradient at a point whose runs have this width, and returns its value. */
  double addPenalty(double[] point, int width, double[] gradient) {
    double squares = 0;
    for (int first = 0; l2 > 0 && first < point.length; first += width) {
      for (int j = first + 1, end = first + width; j < end; j++) {
        gradient[j] += l2 * point[j];
        squares += point[j] * point[j];
      }
    }
    return l2 * squares / 2;
  }

  public boolean isPenalised() {
    return l1 > 0 || l2 > 0;
  }
}
