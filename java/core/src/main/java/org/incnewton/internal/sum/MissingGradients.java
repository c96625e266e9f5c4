package org.incnewton.internal.sum;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Remembers the first component that gave no gradient. Several threads may tell it. */
final class MissingGradients {
  private final AtomicInteger first = new AtomicInteger(Integer.MAX_VALUE);

  void add(int component) {
    if (component < first.get()) {
      first.accumulateAndGet(component, Math::min);
    }
  }

  List<String> warnings() {
    return first.get() == Integer.MAX_VALUE
        ? List.of()
        : List.of("component " + first + " gives no gradient, so finite differences stand in");
  }
}
