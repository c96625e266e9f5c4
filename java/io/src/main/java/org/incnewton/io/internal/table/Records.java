package org.incnewton.io.internal.table;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.InvalidInputException;

/** Reads the components of one class of records. */
public final class Records {
  private final Class<? extends Record> type;
  private final List<Method> accessors;

  public Records(Class<? extends Record> type) {
    this.type = type;
    accessors = Stream.of(type.getRecordComponents()).map(RecordComponent::getAccessor).toList();
    if (!accessors.stream().allMatch(Method::trySetAccessible)) {
      throw new InvalidInputException(
          "the record "
              + type.getName()
              + " cannot be read; add \"opens "
              + type.getPackageName()
              + " to org.incnewton.io\" to its module-info.java");
    }
  }

  public List<String> names() {
    return accessors.stream().map(Method::getName).toList();
  }

  public Object[] values(Record row) {
    if (row.getClass() != type) {
      throw new InvalidInputException(
          "the records must be of one class, but are of "
              + type.getName()
              + " and "
              + row.getClass().getName());
    }
    Object[] values = new Object[accessors.size()];
    try {
      for (int k = 0; k < values.length; k++) {
        values[k] = accessors.get(k).invoke(row);
      }
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause() instanceof RuntimeException own
          ? own
          : new IllegalStateException(thrown.getCause());
    } catch (IllegalAccessException impossible) {
      throw new AssertionError(impossible);
    }
    return values;
  }
}
