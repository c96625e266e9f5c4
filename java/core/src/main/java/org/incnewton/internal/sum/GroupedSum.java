package org.incnewton.internal.sum;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.data.Constraints;
import org.incnewton.internal.minimize.ComponentFailure;
import org.incnewton.internal.minimize.Minimizer;
import org.incnewton.internal.minimize.SumAnswer;
import org.incnewton.internal.minimize.SumTask;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.SumProblem;

/** Gives a sum of Java components to the {@link Minimizer} that formulas use. */
final class GroupedSum {
  private final SumSpec spec;
  private final Monitor monitor;
  private final Box box;
  private final MissingGradients missing = new MissingGradients();

  GroupedSum(SumSpec spec, Monitor monitor) {
    this.spec = spec;
    this.monitor = monitor;
    box = spec.constraints().on(spec.dimension(), GroupedSum::name);
  }

  /** Whether a sum asks for anything that only this offers. */
  static boolean isNeededBy(SumSpec spec) {
    try {
      return spec.standardErrors()
          || !spec.constraints().equals(Constraints.NONE)
          || IntStream.range(0, spec.count())
              .anyMatch(i -> spec.component(i) instanceof LocalComponent);
    } catch (ComponentFailure reportedWhenItIsCalled) {
      return false;
    }
  }

  private static String name(int unknown) {
    return "unknown " + unknown;
  }

  SumResult solve(double[] start) {
    if (spec.prior() > 0 || !spec.estimates().equals(EigenvalueBounds.WIDE)) {
      throw new InvalidInputException(
          "withPrior and withEigenvalueBounds cannot go with Component.over, withFixed, withBounds or"
              + " withStandardErrors, under which the solver damps its own steps");
    }
    if (monitor.settings().method() == Method.INCREMENTAL && box.hasInequalities()) {
      throw new InvalidInputException(
          "withBounds cannot go with withMethod(INCREMENTAL): its steps know no bounds");
    }
    List<ComponentGroup> groups;
    try {
      groups = ComponentGroup.of(spec, box, missing);
    } catch (ComponentFailure e) {
      return failedAt(start, String.valueOf(e.getMessage()), e.getCause());
    }
    groups.forEach(GroupedSum::checkWidth);
    SumTask task =
        new SumTask(
            new SumProblem(start.length, groups.stream().map(ComponentGroup::components).toList()),
            spec.l2(),
            start,
            box.lower(),
            box.upper(),
            GroupedSum::name,
            false,
            spec.standardErrors() ? Order.EXACT : null);
    try {
      return result(Minimizer.solve(task, monitor));
    } catch (InvalidInputException e) {
      int row = e.row().orElseThrow(() -> e);
      int part = 0;
      while (row >= task.problem().firstOf(part + 1)) {
        part++;
      }
      String message = Outcome.notFiniteAtStart(Double.NaN).message();
      return failedAt(start, message + ": " + groups.get(part).fault, null);
    }
  }

  private static void checkWidth(ComponentGroup group) {
    if (group.width() > LocalComponent.MOST_UNKNOWNS) {
      throw new InvalidInputException(
          "component "
              + group.first()
              + " has all "
              + group.width()
              + " unknowns. Beside Component.over, withFixed, withBounds or withStandardErrors the"
              + " limit is "
              + LocalComponent.MOST_UNKNOWNS
              + ", so split it, or name its own with Component.over");
    }
  }

  private SumResult result(SumAnswer answer) {
    Summary summary = answer.summary();
    for (String warning : missing.warnings()) {
      summary = Monitor.withWarning(summary, warning);
    }
    double[] variances = answer.variances();
    double[] errors = variances == null ? null : Arrays.stream(variances).map(Math::sqrt).toArray();
    return new SumResult(
        answer.point(), summary, null, answer.cause(), errors, answer.undetermined());
  }

  private SumResult failedAt(double[] start, String message, @Nullable Throwable cause) {
    Outcome outcome = new Outcome(Status.FAILED, message, Double.NaN);
    Summary summary =
        Backends.run(monitor.settings(), 0, choice -> monitor.summary(outcome, choice));
    double[] errors = Arrays.stream(start).map(entry -> Double.NaN).toArray();
    return new SumResult(
        box.clamp(start), summary, null, cause, spec.standardErrors() ? errors : null, new int[0]);
  }
}
