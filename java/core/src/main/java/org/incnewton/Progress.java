package org.incnewton;

/** A running fit, as a listener sees it. Only this library implements the interface. */
public interface Progress {
  /** The steps or cycles done; 0 during the first sweep. */
  int iteration();

  /** Rows evaluated, divided by the rows there are. */
  double passes();

  /** The objective, or NaN before the first pass over all rows. */
  double objective();

  /** An estimate of how far the objective is above its optimum, or NaN while there is none. */
  double gap();

  /** A rough share of the way done, from 0 to 1. It never falls. */
  double fraction();
}
