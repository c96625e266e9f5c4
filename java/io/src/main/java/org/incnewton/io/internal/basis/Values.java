package org.incnewton.io.internal.basis;

import java.util.function.DoubleConsumer;

/** Finite numbers that need not fit in memory, and can be gone through several times. */
public interface Values {
  void forEach(DoubleConsumer action);
}
