package org.incnewton.io;

/** Which levels of a table's categories get no coefficient. */
public enum ReferenceLevels {
  /** Every level has one. This suits a penalised fit, which then treats all levels alike. */
  NONE,
  /** Each category's first level in sorted order, as in R. This suits an unpenalised fit. */
  FIRST,
  /** As {@link #FIRST}, but the first category keeps every level, in place of an intercept. */
  FIRST_WITHOUT_INTERCEPT
}
