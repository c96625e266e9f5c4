package org.incnewton.internal.minimize;

import java.util.Locale;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Objective;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.vector.Vectors;

/** A task's objective on a workspace. It counts passes, and knows whose curvature is kept there. */
final class SumFunction implements Objective {
  final SumTask task;
  final SumWorkspace workspace;
  final Monitor monitor;
  private final int components;
  private @Nullable Point last;

  SumFunction(SumTask task, SumWorkspace workspace, Monitor monitor) {
    this.task = task;
    this.workspace = workspace;
    this.monitor = monitor;
    components = task.problem().components();
  }

  /** The second derivatives to use far from a minimum. */
  Order firstOrder() {
    return task.squares() ? Order.GAUSS_NEWTON : Order.EXACT;
  }

  /** Sets a point's value and gradient. A fixed unknown's slope is 0. */
  Point evaluate(Point point, Order order) {
    point.value = sum(RowRange.all(components), point.x, order, point.gradient);
    point.value += addPenalty(point.x, point.gradient);
    point.order = order;
    last = point;
    return point;
  }

  /** Evaluates {@code into} at from + length × direction, moved inside the bounds. */
  Point evaluateAlong(Point from, double length, double[] direction, Order order, Point into) {
    for (int j = 0; j < direction.length; j++) {
      into.x[j] = task.clamp(j, from.x[j] + length * direction[j]);
    }
    return evaluate(into, order);
  }

  /** Has the workspace hold this point's second derivatives, if it does not already. */
  void returnTo(Point point, Order order) {
    if (last != point || point.order != order) {
      evaluate(point, order);
    }
  }

  private double sum(RowRange rows, double[] x, Order order, double[] gradient) {
    monitor.countPasses((double) rows.count() / components);
    last = null;
    double value = workspace.evaluate(rows.from(), rows.to(), x, order, gradient);
    for (int j = 0; j < x.length; j++) {
      if (task.isFixed(j)) {
        gradient[j] = 0;
      }
    }
    return value;
  }

  @Override
  public int dimension() {
    return task.unknowns();
  }

  @Override
  public int components() {
    return components;
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] point, double[] gradient) {
    return new Evaluation(sum(rows, point, firstOrder(), gradient), 0, 0);
  }

  @Override
  public double addPenalty(double[] point, double[] gradient) {
    if (task.l2() == 0) {
      return 0;
    }
    for (int j = 0; j < point.length; j++) {
      gradient[j] += task.isFixed(j) ? 0 : task.l2() * point[j];
    }
    return task.l2() * Vectors.dot(point, point) / 2;
  }

  /** Why no step can be planned at a finite point, with the unknown that is the likeliest cause. */
  String overflow(Point point) {
    int steepest =
        IntStream.range(0, dimension())
            .reduce((a, b) -> Math.abs(point.gradient[b]) > Math.abs(point.gradient[a]) ? b : a)
            .orElseThrow();
    return String.format(
        Locale.ROOT,
        "the Hessian overflows where %s is %.6g and its slope %.3g; start elsewhere, or bound it",
        task.list(new int[] {steepest}),
        point.x[steepest],
        point.gradient[steepest]);
  }

  /** The error for a start that is not finite. It finds the first such component by bisection. */
  InvalidInputException blame(Point start) {
    Point part = new Point(dimension());
    int from = 0;
    for (int to = components; to - from > 1; ) {
      int middle = (from + to) >>> 1;
      part.value =
          sum(RowRange.range(from, middle, components), start.x, start.order, part.gradient);
      if (part.isFinite()) {
        from = middle;
      } else {
        to = middle;
      }
    }
    part.value =
        sum(RowRange.range(from, from + 1, components), start.x, start.order, part.gradient);
    if (part.isFinite()) {
      return new InvalidInputException("the objective overflows at the start; start elsewhere");
    }
    int[] steep =
        IntStream.range(0, dimension()).filter(j -> !Double.isFinite(part.gradient[j])).toArray();
    String fault =
        Double.isFinite(part.value)
            ? "the component's slope in " + task.list(steep) + " is not finite"
            : "the component is " + part.value;
    return InvalidInputException.inRow(from, fault + " at the start; start elsewhere");
  }
}
