package org.incnewton.internal.data;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.IntToLongFunction;

/** Names that are numbers, made on demand because there can be millions. */
public final class NumberedNames extends AbstractList<String>
    implements RandomAccess, Serializable {
  private static final long serialVersionUID = 1;

  private final int size;
  private final transient IntToLongFunction number;

  /** The function must always give the same numbers. */
  public NumberedNames(int size, IntToLongFunction number) {
    this.size = size;
    this.number = number;
  }

  /** A list that cannot change, which numbered names already are. */
  public static List<String> frozen(List<String> names) {
    return names instanceof NumberedNames ? names : List.copyOf(names);
  }

  @Override
  public String get(int index) {
    return Long.toString(number.applyAsLong(Objects.checkIndex(index, size)));
  }

  @Override
  public int size() {
    return size;
  }

  /** Models and rows are serialized with their names. */
  private Object writeReplace() {
    return List.copyOf(this);
  }
}
