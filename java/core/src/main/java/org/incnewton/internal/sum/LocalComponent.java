package org.incnewton.internal.sum;

import java.util.Objects;
import org.incnewton.Component;
import org.incnewton.Derivatives;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;

/** A component that names its unknowns, and whose function sees only those. */
public final class LocalComponent implements Component {
  /** The most unknowns in one component. Each pass handles all their pairs. */
  static final int MOST_UNKNOWNS = 1000;

  final int[] unknowns;
  final Component function;

  public LocalComponent(int[] unknowns, Component function) {
    if (Checks.atLeast("the number of a component's unknowns", unknowns.length, 1)
        > MOST_UNKNOWNS) {
      throw new InvalidInputException(
          "a component names " + unknowns.length + " unknowns, and the limit is " + MOST_UNKNOWNS);
    }
    this.unknowns = unknowns.clone();
    this.function = Objects.requireNonNull(function);
  }

  /** Refuses an unknown that the sum does not have. */
  void check(int component, int dimension) {
    for (int j : unknowns) {
      if (j < 0 || j >= dimension) {
        throw new InvalidInputException(
            "component "
                + component
                + " names unknown "
                + j
                + ", but they run from 0 to "
                + (dimension - 1));
      }
    }
  }

  /** Its own unknowns' entries of a whole vector. */
  double[] select(double[] whole) {
    double[] own = new double[unknowns.length];
    for (int v = 0; v < own.length; v++) {
      own[v] = whole[unknowns[v]];
    }
    return own;
  }

  /** The solver calls the function itself. This serves a component that calls this one. */
  @Override
  public double evaluate(double[] x, Derivatives derivatives) {
    PackedDerivatives own = new PackedDerivatives(unknowns.length);
    own.clear(derivatives.wantsHessian());
    double value = function.evaluate(select(x), own);
    for (int v = 0; v < unknowns.length; v++) {
      derivatives.gradient()[unknowns[v]] += own.gradient()[v];
    }
    if (own.hasHessian) {
      double[][] matrix = new double[x.length][x.length];
      for (int a = 0; a < unknowns.length; a++) {
        for (int b = 0; b < unknowns.length; b++) {
          matrix[unknowns[a]][unknowns[b]] += own.upper[own.slot(Math.min(a, b), Math.max(a, b))];
        }
      }
      derivatives.addDense(matrix);
    }
    return value;
  }
}
