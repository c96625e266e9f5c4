package org.incnewton.internal.sum;

import org.incnewton.internal.Nullable;

/** A fault in a user's component that no shorter step would cure. It ends the run. */
final class ComponentFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  ComponentFailure(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
