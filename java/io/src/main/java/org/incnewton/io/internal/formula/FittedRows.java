package org.incnewton.io.internal.formula;

import org.incnewton.io.internal.basis.Values;
import org.incnewton.io.internal.text.Levels;

/** What arithmetic may ask of the rows that are fitted. */
public interface FittedRows {
  /** Its value in each row that counts. One that is not finite is an error that names the row. */
  Values values(Arithmetic value);

  /** Refuses a row in which it is NaN. */
  void requireDefined(Arithmetic value);

  /** A category's levels. */
  Levels levels(String column);
}
