package org.incnewton.internal.sum;

import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.incnewton.Component;
import org.incnewton.Derivatives;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.Constraints;
import org.incnewton.internal.minimize.ComponentFailure;

/**
 * What {@link org.incnewton.FiniteSum} holds.
 *
 * @param parallel whether several threads may call components at once
 */
public record SumSpec(
    int dimension,
    int count,
    IntFunction<? extends Component> components,
    double l2,
    double prior,
    EigenvalueBounds estimates,
    Constraints constraints,
    boolean parallel,
    boolean standardErrors) {

  /** The settings, while one is being changed. */
  public static final class Draft {
    public double l2;
    public double prior;
    public EigenvalueBounds estimates = EigenvalueBounds.WIDE;
    public Constraints constraints = Constraints.NONE;
    public boolean parallel;
    public boolean standardErrors;

    public SumSpec of(int dimension, int count, IntFunction<? extends Component> components) {
      return new SumSpec(
          dimension,
          count,
          components,
          l2,
          prior,
          estimates,
          constraints,
          parallel,
          standardErrors);
    }
  }

  public SumSpec edit(Consumer<Draft> change) {
    Draft draft = new Draft();
    draft.l2 = l2;
    draft.prior = prior;
    draft.estimates = estimates;
    draft.constraints = constraints;
    draft.parallel = parallel;
    draft.standardErrors = standardErrors;
    change.accept(draft);
    return draft.of(dimension, count, components);
  }

  public double[] checkedCopy(double[] point) {
    Checks.sameCount("entries in the point", point.length, "unknowns", dimension);
    for (int j = 0; j < point.length; j++) {
      if (!Double.isFinite(point[j])) {
        throw new InvalidInputException("entry " + j + " of the point is " + point[j]);
      }
    }
    return point.clone();
  }

  /** Looks a component up, and names it if that throws. */
  Component component(int index) {
    try {
      return components.apply(index);
    } catch (Exception | AssertionError e) {
      throw failure(index, e);
    }
  }

  /** Calls a component, and names it if it throws. */
  static double evaluate(int index, Component component, double[] x, Derivatives derivatives) {
    try {
      return component.evaluate(x, derivatives);
    } catch (Exception | AssertionError e) {
      throw failure(index, e);
    }
  }

  private static ComponentFailure failure(int index, Throwable cause) {
    return new ComponentFailure("component " + index + " threw " + cause, cause);
  }
}
