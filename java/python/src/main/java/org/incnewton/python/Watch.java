package org.incnewton.python;

import org.incnewton.IncrementalNewton;

/** Lets Python follow and stop a fit from another thread, so that Java never calls into Python. */
public final class Watch {
  private volatile boolean cancelled;
  private volatile double fraction;

  public IncrementalNewton applyTo(IncrementalNewton solver) {
    return solver
        .withListener(step -> fraction = step.fraction())
        .withCancellation(() -> cancelled);
  }

  public void cancel() {
    cancelled = true;
  }

  public double fraction() {
    return fraction;
  }
}
