package org.incnewton.internal.spi;

/**
 * A {@link DesignOperator} that takes any number of vectors at once, up to the number that it was
 * opened for, as one matrix product. The arrays by output and row say how many there are; the
 * coefficients and the product may be longer than they need.
 */
public interface ManyProducts extends DesignOperator, AutoCloseable {
  @Override
  void close();
}
