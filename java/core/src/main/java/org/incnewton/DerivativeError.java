package org.incnewton;

import java.util.OptionalInt;

/**
 * An entry that {@link FiniteSum#checkDerivatives} found wrong; its {@code toString} says it all in
 * one line. Only this library implements the interface.
 */
public interface DerivativeError {
  int component();

  /** The gradient's entry, or the Hessian's row. */
  int row();

  /** The Hessian's column; empty for the gradient. */
  OptionalInt column();

  /** What the component gave. */
  double supplied();

  /** What finite differences give. */
  double expected();
}
