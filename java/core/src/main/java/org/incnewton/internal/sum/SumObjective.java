package org.incnewton.internal.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Objective;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/** A user's finite sum. Its components run on the host, whatever the back end. */
final class SumObjective implements Objective {
  final SumSpec spec;
  final Monitor monitor;

  /** Where {@link #evaluate} was last called. */
  final double[] lastPoint;

  /** The lowest point of all the whole passes, which is what a run that fails has to show. */
  final double[] bestPoint;

  double bestValue = Double.NaN;

  private final ComponentCalls calls;
  private @Nullable String fault;
  private long evaluationsSinceFault;

  SumObjective(SumSpec spec, Monitor monitor, ComponentCalls calls, double[] start) {
    this.spec = spec;
    this.monitor = monitor;
    this.calls = calls;
    lastPoint = start.clone();
    bestPoint = start.clone();
  }

  @Override
  public int dimension() {
    return spec.dimension();
  }

  @Override
  public int components() {
    return spec.count();
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] point, double[] gradient) {
    Vectors.copy(point, lastPoint);
    double loss = sum(rows, point, gradient, null, new ArrayList<>());
    if (rows.count() == spec.count()) {
      double value = loss + addPenalty(point, new double[point.length]);
      if (Double.isFinite(value) && !(bestValue < value)) {
        bestValue = value;
        Vectors.copy(point, bestPoint);
      }
    }
    return new Evaluation(loss, 0, 0);
  }

  @Override
  public double addPenalty(double[] point, double[] gradient) {
    if (spec.l2() == 0) {
      return 0;
    }
    Vectors.combine(gradient, spec.l2(), point, gradient);
    return spec.l2() * Vectors.dot(point, point) / 2;
  }

  /**
   * Sums a block of components, and overwrites {@code gradient}. NaN if one is not finite.
   *
   * @param hessians is shown each call that gave a Hessian; null if none is wanted
   * @param absent receives the components that were asked for a Hessian and gave none
   */
  double sum(
      RowRange rows,
      double[] point,
      double[] gradient,
      @Nullable Consumer<ComponentCall> hessians,
      List<Integer> absent) {
    monitor.countPasses((double) rows.count() / spec.count());
    evaluationsSinceFault++;
    Arrays.fill(gradient, 0);
    double[] loss = {0};
    boolean finite =
        calls.forEach(
            rows.count(),
            k -> rows.row(rows.from() + k),
            point,
            hessians != null,
            call -> {
              String found = call.fault();
              if (found != null) {
                fault = found;
                return false;
              }
              loss[0] += call.value();
              Vectors.combine(gradient, 1, call.gradient(), gradient);
              if (hessians != null && call.gaveHessian()) {
                hessians.accept(call);
              } else if (hessians != null) {
                absent.add(call.component());
              }
              return true;
            });
    if (!finite) {
      evaluationsSinceFault = 0;
      Arrays.fill(gradient, Double.NaN);
    }
    return finite ? loss[0] : Double.NaN;
  }

  /** {@link #sum}, passing on the block's whole Hessian in parts, the absent ones estimated. */
  double sumWithHessian(
      RowRange rows, double[] point, double[] gradient, Consumer<Semidefinite> parts) {
    List<Integer> absent = new ArrayList<>();
    double loss = sum(rows, point, gradient, last -> parts.accept(last.checkedHessian()), absent);
    if (Double.isFinite(loss) && !absent.isEmpty()) {
      EigenvalueBounds bounds = spec.estimates().times(absent.size());
      parts.accept(SecantHessian.estimate(gradientOf(absent), point, bounds));
    }
    return loss;
  }

  /** The gradient of these components' sum; NaN outside their domain. */
  UnaryOperator<double[]> gradientOf(List<Integer> components) {
    return point -> {
      monitor.countPasses((double) components.size() / spec.count());
      double[] gradient = new double[point.length];
      calls.forEach(
          components.size(),
          components::get,
          point,
          false,
          call -> {
            double weight = Double.isFinite(call.value()) ? 1 : Double.NaN;
            Vectors.combine(gradient, weight, call.gradient(), gradient);
            return true;
          });
      return gradient;
    };
  }

  /** The last component that was not finite, if at most so many evaluations have followed it. */
  @Nullable
  String faultWithin(int evaluations) {
    return evaluationsSinceFault <= evaluations ? fault : null;
  }
}
