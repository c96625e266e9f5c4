package org.incnewton.internal.cuda.driver;

import java.util.List;

/**
 * A kernel's argument that is a C++ struct of 8-byte alignment.
 *
 * @param fields in order, each of a kind that {@link KernelModule#launch} takes
 */
public record Struct(List<Object> fields) {
  /** A null pointer. */
  public static final long NULL = 0;

  public static Struct of(Object... fields) {
    return new Struct(List.of(fields));
  }
}
