package org.incnewton.internal.family;

import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.link.LogLink;
import org.incnewton.internal.survival.PartialLikelihood;

/** Proportional hazards: minus the log partial likelihood, with Efron's ties or else Breslow's. */
public record Cox(boolean efron) implements CoupledFamily {
  @Override
  public String name() {
    return "cox";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.TIMES;
  }

  /** The prediction e^η is the relative risk. */
  @Override
  public LinkFunction defaultLink() {
    return new LogLink();
  }

  @Override
  public boolean mayDiverge() {
    return true;
  }

  @Override
  public boolean isLikelihood() {
    return true;
  }

  @Override
  public PartialLikelihood on(LabelledRows rows) {
    return new PartialLikelihood(rows, efron);
  }
}
