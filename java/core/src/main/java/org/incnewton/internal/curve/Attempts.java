package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.internal.search.CurveRows;
import org.incnewton.internal.search.Expression;
import org.incnewton.internal.search.Poles;
import org.incnewton.internal.search.StartSearch;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.CurveProblem;

/** Fits from the user's start, and from searched ones where there is none or it leads nowhere. */
final class Attempts {
  /** The second of a search's starts is there in case its sample misjudged the first. */
  private static final int MOST_STARTS = 2;

  private final CurveTask task;
  private final Backend backend;
  private final Monitor monitor;
  private final List<String> warnings;

  /** The filter and a count of steps are for watching a method work from one start. */
  private final boolean once;

  Attempts(CurveTask task, Backend backend, Monitor monitor, List<String> warnings) {
    this.task = task;
    this.backend = backend;
    this.monitor = monitor;
    this.warnings = warnings;
    once = monitor.settings().method() == Method.INCREMENTAL || monitor.settings().cycles() > 0;
  }

  LocalFit run() {
    LocalFit first =
        task.given() == task.start().length
            ? LocalFit.run(task, backend, monitor, this::typicalPoints)
            : search(task.start()).orElseThrow(Attempts::nowhereFinite);
    if (first.status() == Status.CONVERGED
        && task.expression() != null
        && task.given() > 0
        && !once) {
      return trap(first).map(reason -> searchBelow(first, reason)).orElse(first);
    }
    if (first.status() != Status.NOT_CONVERGED) {
      return first;
    }
    if (task.expression() == null || once) {
      return first.with(first.ending().adding("try another start"));
    }
    if (task.given() == 0) {
      return advised(first);
    }
    Optional<LocalFit> found = searchAll().filter(fit -> replaces(fit, first));
    if (found.isPresent()) {
      String failure = first.ending().message();
      warnings.add("the start led to no minimum (" + failure + "), so a search found another");
    }
    return monitor.cancelled() ? cancelled(found.orElse(first)) : advised(found.orElse(first));
  }

  /** What makes a minimum one that a poor start is likely to have led to, if anything does. */
  private Optional<String> trap(LocalFit fit) {
    if (fit.uncertainty().atBounds().length > 0 && fit.uncertainty().undetermined().length > 0) {
      return Optional.of("a bound that leaves some parameters no effect");
    }
    boolean pole =
        Poles.arePossible(((CurveProblem.Compiled) task.problem().residuals()).program())
            && Poles.lieAmong(rows(), expression(), fit.ending().point());
    return pole ? Optional.of("a pole between two rows") : Optional.empty();
  }

  /** The minimum stands unless a search finds a lower one, since the data may truly be so. */
  private LocalFit searchBelow(LocalFit minimum, String trap) {
    Optional<LocalFit> lower = searchAll().filter(fit -> fit.ending().isBelow(minimum.ending()));
    if (lower.isPresent()) {
      warnings.add("the start led to " + trap + ", so a search found a better fit");
    }
    return monitor.cancelled() ? cancelled(lower.orElse(minimum)) : advised(lower.orElse(minimum));
  }

  private Optional<LocalFit> searchAll() {
    double[] unknown = new double[task.start().length];
    Arrays.fill(unknown, Double.NaN);
    return search(unknown);
  }

  /** A minimum takes the place of a failure that is no lower, but for rounding. */
  private static boolean replaces(LocalFit fit, LocalFit failure) {
    return fit.status() == Status.CONVERGED
        ? !failure.ending().beats(fit.ending())
        : fit.ending().beats(failure.ending());
  }

  private static LocalFit advised(LocalFit fit) {
    String advice = "a search found no better minimum, so the formula may not suit the data";
    return fit.status() == Status.NOT_CONVERGED ? fit.with(fit.ending().adding(advice)) : fit;
  }

  private StartSearch newSearch() {
    return new StartSearch(
        expression(), rows(), task.robust() ? task.problem().loss() : null, monitor::cancelled);
  }

  private Expression expression() {
    return Objects.requireNonNull(task.expression()).get();
  }

  private CurveRows rows() {
    CurveProblem problem = task.problem();
    return new CurveRows(
        ((CurveProblem.Compiled) problem.residuals()).columns(), problem.weights());
  }

  private List<double[]> typicalPoints() {
    return task.expression() == null ? List.of() : newSearch().typicalPoints();
  }

  private Optional<LocalFit> search(double[] given) {
    StartSearch search = newSearch();
    List<double[]> starts = search.run(given);
    monitor.countPasses(search.passes());
    LocalFit best = null;
    int tried = 0;
    for (double[] start : starts) {
      LocalFit next;
      try {
        next =
            LocalFit.run(task.from(task.box().clamp(start)), backend, monitor, this::typicalPoints);
      } catch (InvalidInputException notFiniteOutsideTheSample) {
        continue;
      }
      best = best == null || replaces(next, best) ? next : best;
      if (next.status() != Status.NOT_CONVERGED || once || ++tried == MOST_STARTS) {
        break;
      }
    }
    if (!monitor.cancelled()) {
      return Optional.ofNullable(best);
    }
    Ending nowhere = new Ending(Status.CANCELLED, "", given, Double.NaN, false);
    return Optional.of(
        cancelled(best != null ? best : new LocalFit(nowhere, Uncertainty.unknown(task))));
  }

  private LocalFit cancelled(LocalFit fit) {
    return new LocalFit(
        fit.ending().with(Status.CANCELLED, "the caller stopped the fit"),
        Uncertainty.unknown(task));
  }

  private static InvalidInputException nowhereFinite() {
    return new InvalidInputException(
        "the search found no values of the parameters at which the formula and its derivatives are"
            + " finite in every row; a start for every parameter will show which row is at fault");
  }
}
