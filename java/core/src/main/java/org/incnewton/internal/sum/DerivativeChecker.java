package org.incnewton.internal.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.IntUnaryOperator;
import org.incnewton.DerivativeError;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.minimize.ComponentFailure;

/**
 * Compares derivatives with extrapolated central differences. The unknowns' scales are not known,
 * so it tries several steps and believes the one whose error is least.
 */
public final class DerivativeChecker {
  private static final double[] STEPS = {1e-2, 1e-4, 1e-6, 1e-8, 1e-10};
  private static final double TOLERANCE = 1e-6;
  private static final int MOST_ERRORS = 100;

  /** Derivatives along one unknown: of each entry of the gradient, and last of the value. */
  private record Difference(double[] slopes, double[] errors) {}

  private final ComponentCall call;
  private final double[] point;
  private final int component;

  /** Takes a place in the point to the sum's unknown. */
  private final IntUnaryOperator unknowns;

  private DerivativeChecker(
      ComponentCall call, double[] point, int component, IntUnaryOperator unknowns) {
    this.unknowns = unknowns;
    this.call = call;
    this.point = point;
    this.component = component;
  }

  public static List<DerivativeError> check(SumSpec spec, double[] point) {
    ComponentCall call = new ComponentCall(spec);
    List<DerivativeError> errors = new ArrayList<>();
    try {
      for (int i = 0; i < spec.count() && errors.size() < MOST_ERRORS; i++) {
        DerivativeChecker checker =
            spec.component(i) instanceof LocalComponent local
                ? of(local, i, point)
                : new DerivativeChecker(call, point, i, j -> j);
        errors.addAll(checker.errors());
      }
    } catch (ComponentFailure e) {
      InvalidInputException refusal = new InvalidInputException(String.valueOf(e.getMessage()));
      refusal.initCause(e.getCause());
      throw refusal;
    }
    return errors.stream().limit(MOST_ERRORS).toList();
  }

  /** A component that names its unknowns is checked on those alone. */
  private static DerivativeChecker of(LocalComponent local, int index, double[] point) {
    local.check(index, point.length);
    SumSpec own = new SumSpec.Draft().of(local.unknowns.length, 1, i -> local.function);
    return new DerivativeChecker(
        new ComponentCall(own), local.select(point), index, v -> local.unknowns[v]);
  }

  private List<DerivativeError> errors() {
    if (!Double.isFinite(call.evaluate(component, point, true))) {
      throw new InvalidInputException(call.fault() + " at the point to check");
    }
    double[] gradient = call.gradient().clone();
    double[][] hessian = call.gaveHessian() ? call.denseHessian() : null;
    List<DerivativeError> inGradient = new ArrayList<>();
    List<DerivativeError> inHessian = new ArrayList<>();
    for (int j = 0; j < point.length; j++) {
      List<Difference> differences = new ArrayList<>();
      for (double step : STEPS) {
        differences.add(difference(j, step * Math.max(1, Math.abs(point[j]))));
      }
      compare(differences, j, OptionalInt.empty(), gradient[j], inGradient);
      for (int i = 0; hessian != null && i <= j; i++) {
        compare(differences, i, OptionalInt.of(j), hessian[i][j], inHessian);
      }
    }
    return inGradient.isEmpty() ? inHessian : inGradient;
  }

  private void compare(
      List<Difference> differences,
      int row,
      OptionalInt column,
      double supplied,
      List<DerivativeError> errors) {
    int at = column.isPresent() ? row : point.length;
    double expected = Double.NaN;
    double leastError = Double.POSITIVE_INFINITY;
    for (Difference difference : differences) {
      double slope = difference.slopes[at];
      if (slope != 0 && Math.abs(supplied - slope) / Math.abs(slope) <= TOLERANCE) {
        return;
      } else if (difference.errors[at] < leastError) {
        leastError = difference.errors[at];
        expected = slope;
      }
    }
    if (!(Math.abs(supplied - expected) <= 10 * leastError)) {
      OptionalInt other = column.stream().map(unknowns).findAny();
      errors.add(new WrongEntry(component, unknowns.applyAsInt(row), other, supplied, expected));
    }
  }

  private Difference difference(int unknown, double step) {
    double[] farAbove = sample(unknown, step);
    double[] farBelow = sample(unknown, -step);
    double[] above = sample(unknown, step / 2);
    double[] below = sample(unknown, -step / 2);
    Difference difference = new Difference(new double[above.length], new double[above.length]);
    for (int at = 0; at < above.length; at++) {
      double coarse = (farAbove[at] - farBelow[at]) / (2 * step);
      double fine = (above[at] - below[at]) / step;
      double rounding = Math.ulp(Math.abs(farAbove[at]) + Math.abs(farBelow[at])) / step;
      difference.slopes[at] = fine + (fine - coarse) / 3;
      difference.errors[at] = Math.abs(fine - coarse) + rounding;
    }
    return difference;
  }

  /** The gradient and then the value, a step from the point; NaN outside the domain. */
  private double[] sample(int unknown, double step) {
    double[] moved = point.clone();
    moved[unknown] += step;
    double[] sample = new double[point.length + 1];
    try {
      sample[point.length] = call.evaluate(component, moved, false);
      System.arraycopy(call.gradient(), 0, sample, 0, point.length);
    } catch (ComponentFailure outsideTheDomain) {
      sample[point.length] = Double.NaN;
    }
    if (!Double.isFinite(sample[point.length])) {
      Arrays.fill(sample, Double.NaN);
    }
    return sample;
  }

  private record WrongEntry(
      int component, int row, OptionalInt column, double supplied, double expected)
      implements DerivativeError {
    @Override
    public String toString() {
      String entry =
          column.isPresent()
              ? "Hessian entry [" + row + "][" + column.getAsInt() + "]"
              : "gradient entry " + row;
      return String.format(
          Locale.ROOT,
          "component %d: %s is %.8g, but finite differences give %.8g",
          component,
          entry,
          supplied,
          expected);
    }
  }
}
