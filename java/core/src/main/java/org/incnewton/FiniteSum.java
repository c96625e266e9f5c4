package org.incnewton;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.sum.DerivativeChecker;
import org.incnewton.internal.sum.EigenvalueBounds;
import org.incnewton.internal.sum.SumSpec;

/**
 * A function f₀ + f₁ + … of n unknowns, for {@link IncrementalNewton#minimize}. It is immutable.
 * Messages count components and entries from 0.
 */
public final class FiniteSum {
  private final SumSpec spec;

  private FiniteSum(SumSpec spec) {
    this.spec = spec;
  }

  /**
   * The sum of these components, each a function of {@code dimension} unknowns.
   *
   * @throws InvalidInputException without at least one unknown and one component
   */
  public static FiniteSum of(int dimension, List<? extends Component> components) {
    List<Component> copy = List.copyOf(components);
    return of(dimension, copy.size(), copy::get);
  }

  /**
   * A sum whose components are looked up, or made, each time that they are needed.
   *
   * @throws InvalidInputException without at least one unknown and one component
   */
  public static FiniteSum of(
      int dimension, int count, IntFunction<? extends Component> components) {
    return new FiniteSum(
        new SumSpec.Draft()
            .of(
                Checks.atLeast("the dimension", dimension, 1),
                Checks.atLeast("the number of components", count, 1),
                Objects.requireNonNull(components)));
  }

  /**
   * Adds (l2 / 2) ‖x‖². It is a component that opens each cycle of the incremental method.
   *
   * @throws InvalidInputException if it is negative or not finite
   */
  public FiniteSum withL2(double penalty) {
    return edit(draft -> draft.l2 = Checks.notNegative("l2", penalty));
  }

  /**
   * The incremental method starts from H = strength × I, and not from 0. That moves no optimum, and
   * keeps the first steps short when the first components' Hessians are singular.
   *
   * @throws InvalidInputException if it is negative or not finite
   */
  public FiniteSum withPrior(double strength) {
    return edit(draft -> draft.prior = Checks.notNegative("the prior", strength));
  }

  /**
   * The range that the eigenvalues of a component's estimated Hessian are kept in: the paper's c̃
   * and C̃. It is 1e-30 to 1e30 unless set. Hessians that components supply are left alone.
   *
   * @throws InvalidInputException unless both are finite and above 0, and in order
   */
  public FiniteSum withEigenvalueBounds(double least, double most) {
    Checks.positive("the least eigenvalue", least);
    if (Checks.positive("the largest eigenvalue", most) < least) {
      throw new InvalidInputException(
          "the largest eigenvalue, " + most + ", is below the least, " + least);
    }
    return edit(draft -> draft.estimates = new EigenvalueBounds(least, most));
  }

  /** Holds an unknown at a value, whatever its start. */
  public FiniteSum withFixed(int unknown, double value) {
    return edit(draft -> draft.constraints = draft.constraints.withFixed(unknown, value));
  }

  /**
   * Keeps every unknown within bounds, which may be infinite; equal ones fix it. A start outside
   * them is moved to the nearer, and no component is called outside them. {@link
   * Method#INCREMENTAL} takes fixed unknowns but no other bounds.
   *
   * @throws InvalidInputException if the arrays differ in length
   */
  public FiniteSum withBounds(double[] lower, double[] upper) {
    return edit(draft -> draft.constraints = draft.constraints.withBounds(lower, upper));
  }

  /** Whether to work out {@link Solution#standardErrors}. */
  public FiniteSum withStandardErrors(boolean wanted) {
    return edit(draft -> draft.standardErrors = wanted);
  }

  /**
   * Declares that several threads may look up and call the components at once. The result has the
   * same bits for any number of threads.
   */
  public FiniteSum withParallel(boolean safe) {
    return edit(draft -> draft.parallel = safe);
  }

  /**
   * Compares each component's derivatives at a point with finite differences, to about six digits.
   * A Hessian is checked only if its gradient is right.
   *
   * @return the first 100 entries that are wrong; empty if none is
   * @throws InvalidInputException if a component throws, or has no finite value at the point
   */
  public List<DerivativeError> checkDerivatives(double[] point) {
    return DerivativeChecker.check(spec, spec.checkedCopy(point));
  }

  SumSpec spec() {
    return spec;
  }

  private FiniteSum edit(Consumer<SumSpec.Draft> change) {
    return new FiniteSum(spec.edit(change));
  }
}
