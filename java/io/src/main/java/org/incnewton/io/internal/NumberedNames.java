package org.incnewton.io.internal;

import java.util.AbstractList;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.IntToLongFunction;

/** Names that are numbers, made on demand because there can be millions. */
public final class NumberedNames extends AbstractList<String> implements RandomAccess {
  private final int size;
  private final IntToLongFunction number;

  public NumberedNames(int size, IntToLongFunction number) {
    this.size = size;
    this.number = number;
  }

  @Override
  public String get(int index) {
    return Long.toString(number.applyAsLong(Objects.checkIndex(index, size)));
  }

  @Override
  public int size() {
    return size;
  }
}
