package org.incnewton.internal.family;

/** The labels that a family takes. */
public enum LabelKind {
  ANY,
  AT_LEAST_ZERO,
  ABOVE_ZERO,
  /** The times at which the rows end, each in an event or by censoring. */
  TIMES,
  /** Any two values, which the loss sees as 0 and 1. */
  TWO_CLASSES,
  /** The same, or proportions from 0 to 1. */
  TWO_CLASSES_OR_SHARES,
  /** Any number of values, which the loss sees as indices. There is an output for each. */
  MANY_CLASSES;

  public boolean areAmounts() {
    return this == AT_LEAST_ZERO || this == ABOVE_ZERO;
  }

  public boolean areClasses() {
    return this != ANY && this != TIMES && !areAmounts();
  }
}
