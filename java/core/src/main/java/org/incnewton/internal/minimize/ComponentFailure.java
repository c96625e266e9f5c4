package org.incnewton.internal.minimize;

import org.incnewton.internal.Nullable;

/** A fault in a user's component that no shorter step would cure. It ends the run. */
public final class ComponentFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ComponentFailure(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
