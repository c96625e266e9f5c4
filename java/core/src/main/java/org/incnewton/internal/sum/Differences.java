package org.incnewton.internal.sum;

import java.util.Arrays;
import org.incnewton.Component;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.vector.Vectors;

/**
 * The derivatives that a component leaves out, by finite differences. It is never called outside
 * its bounds, and to throw at one of these extra points counts as being outside its domain.
 */
final class Differences {
  /** Steps are these shares of an unknown's size, or of 1 if that is more. */
  private static final double VALUE_STEP = 1e-3;

  private static final double GRADIENT_STEP = 1.5e-8;

  /** A step is short enough once the cubic and quartic terms are this share of the first two. */
  private static final double SMOOTH = 1e-4;

  private static final double SHORTENING = 16;
  private static final int MOST_SHORTENINGS = 9;

  /** Where a line of values is read, in steps: on both sides, or on one beside a bound. */
  private static final double[] CENTRAL = {0, 0.5, -0.5, 1, -1};

  private static final double[] ONE_SIDED = {0, 0.25, 0.5, 0.75, 1};

  /** The bounds of the component's own unknowns, which the caller may change between calls. */
  final Box box;

  private final int size;
  private final PackedDerivatives probe;
  private final double[] moved;

  /**
   * From the last {@link #gradient}: each unknown's second derivative, and a step that suits it.
   */
  private final double[] curvatures;

  private final double[] steps;
  private final double[] offsets = new double[CENTRAL.length];
  private final double[] terms = new double[CENTRAL.length];

  Differences(int size) {
    this.size = size;
    box = Box.unbounded(size);
    probe = new PackedDerivatives(size);
    moved = new double[size];
    curvatures = new double[size];
    steps = new double[size];
  }

  static boolean isZero(double[] gradient) {
    for (double slope : gradient) {
      if (slope != 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * Whether a gradient of zeros was left out, and is not the true one: nearby it is zero too, and
   * yet the value differs. A component may rightly write nothing where it is flat.
   */
  boolean lacksGradient(Component component, double[] x, double value) {
    for (int sign = 1; sign >= -1; sign -= 2) {
      for (int v = 0; v < size; v++) {
        // The golden ratio gives each unknown its own share, so that no difference of two cancels.
        double step = sign * VALUE_STEP * reach(x[v]) * (1 + (v * 0.6180339887) % 1);
        moved[v] = box.clamp(v, x[v] + (box.excludes(v, x[v] + step) ? -step : step));
      }
      double nearby = call(component);
      if (Double.isFinite(nearby)) {
        return nearby != value && isZero(probe.gradient());
      }
    }
    return true;
  }

  /** Overwrites {@code gradient}, for about four calls an unknown. */
  void gradient(Component component, double[] x, double value, double[] gradient) {
    for (int v = 0; v < size; v++) {
      gradient[v] = 0;
      curvatures[v] = 0;
      steps[v] = 0;
      double length = VALUE_STEP * reach(x[v]);
      boolean done = box.isFixed(v);
      for (int tries = 0; !done && tries < MOST_SHORTENINGS; tries++, length /= SHORTENING) {
        done = fitQuartic(component, x, value, v, length, gradient);
      }
    }
  }

  /** Differentiates the quartic through five values, and says whether its step was short enough. */
  private boolean fitQuartic(
      Component component, double[] x, double value, int v, double length, double[] gradient) {
    double above = Math.min(length, box.upper()[v] - x[v]);
    double below = Math.min(length, x[v] - box.lower()[v]);
    double step = above >= below ? above : -below;
    double[] places = above == below ? CENTRAL : ONE_SIDED;
    terms[0] = value;
    for (int k = 1; k < places.length; k++) {
      Vectors.copy(x, moved);
      moved[v] = box.clamp(v, x[v] + places[k] * step);
      offsets[k] = (moved[v] - x[v]) / step;
      terms[k] = call(component);
    }
    double rounding = 1000 * Math.ulp(Vectors.largest(terms));
    // Newton's divided differences, and then the polynomial's coefficients in powers of the offset.
    for (int order = 1; order < terms.length; order++) {
      for (int k = terms.length - 1; k >= order; k--) {
        terms[k] = (terms[k] - terms[k - 1]) / (offsets[k] - offsets[k - order]);
      }
    }
    for (int k = terms.length - 2; k > 0; k--) {
      for (int power = k; power < terms.length - 1; power++) {
        terms[power] -= offsets[k] * terms[power + 1];
      }
    }
    gradient[v] = terms[1] / step;
    curvatures[v] = 2 * terms[2] / (step * step);
    steps[v] = step / 4;
    double higher = Math.abs(terms[3]) + Math.abs(terms[4]);
    return Double.isFinite(higher)
        && higher <= SMOOTH * (Math.abs(terms[1]) + Math.abs(terms[2])) + rounding;
  }

  /** Fills in the Hessian after {@link #gradient}, for two calls a pair of unknowns. */
  void hessianFromValues(Component component, double[] x, double value, PackedDerivatives into) {
    for (int a = 0; a < size; a++) {
      into.upper[into.slot(a, a)] = curvatures[a];
      for (int b = a + 1; b < size; b++) {
        double sum = 0;
        int sides = 0;
        for (int sign = 1; sign >= -1 && steps[a] != 0 && steps[b] != 0; sign -= 2) {
          Vectors.copy(x, moved);
          moved[a] += sign * steps[a];
          moved[b] += sign * steps[b];
          if (!box.excludes(a, moved[a]) && !box.excludes(b, moved[b])) {
            double explained = along(a, x, into.gradient()) + along(b, x, into.gradient());
            sum += (call(component) - value - explained) / (steps[a] * steps[b]);
            sides++;
          }
        }
        into.upper[into.slot(a, b)] = sides == 0 ? 0 : sum / sides;
      }
    }
  }

  /** The change in the value that one unknown's move makes by itself. */
  private double along(int v, double[] x, double[] gradient) {
    double move = moved[v] - x[v];
    return move * (gradient[v] + move * curvatures[v] / 2);
  }

  /** Fills in the Hessian of a component that gives its gradient, for two calls an unknown. */
  void hessianFromGradients(Component component, double[] x, PackedDerivatives into) {
    double[] change = curvatures;
    for (int a = 0; a < size; a++) {
      Arrays.fill(change, 0);
      double span = 0;
      for (int sign = 1; sign >= -1 && !box.isFixed(a); sign -= 2) {
        Vectors.copy(x, moved);
        moved[a] = box.clamp(a, x[a] + sign * GRADIENT_STEP * reach(x[a]));
        double move = Math.abs(moved[a] - x[a]);
        if (Double.isFinite(call(component))) {
          span += move;
          for (int b = 0; b < size; b++) {
            change[b] += sign * (probe.gradient()[b] - into.gradient()[b]);
          }
        }
      }
      for (int b = 0; b < size && span > 0; b++) {
        into.upper[into.slot(Math.min(a, b), Math.max(a, b))] +=
            (a == b ? 1 : 0.5) * change[b] / span;
      }
    }
  }

  private static double reach(double value) {
    return Math.max(1, Math.abs(value));
  }

  private double call(Component component) {
    probe.clear(false);
    try {
      return component.evaluate(moved, probe);
    } catch (Exception | AssertionError outsideItsDomain) {
      return Double.NaN;
    }
  }
}
