package org.incnewton.internal.curve;

import static org.incnewton.internal.vector.Vectors.largest;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.RowRange;

/** One fit on a back end, from a value for every parameter to the standard errors. */
record LocalFit(Ending ending, Uncertainty uncertainty) {
  /** The square of a derivative may overflow or vanish where a parameter is beyond this. */
  private static final double EXTREME = 1e100;

  /**
   * Fits from the task's start.
   *
   * @param elsewhere points at which the curve may have its usual shape
   * @throws InvalidInputException naming the row, if the curve is not finite at the start
   */
  static LocalFit run(
      CurveTask task, Backend backend, Monitor monitor, Supplier<List<double[]>> elsewhere) {
    double[] units;
    try (CurveWorkspace workspace = backend.open(task.problem())) {
      Models models = new Models(backend, workspace, task.box(), false, monitor);
      units = units(task, models.current());
      if (task.expression() == null || Arrays.stream(units).allMatch(unit -> unit == 1)) {
        LocalFit fit = descend(task, models, monitor, elsewhere, units);
        if (!task.rough() || fit.status() != Status.NOT_CONVERGED) {
          return fit;
        }
        // The errors of differences may have hidden that some parameters are redundant.
        Models lenient = new Models(backend, workspace, task.box(), true, monitor);
        LocalFit again = descend(task, lenient, monitor, elsewhere, units);
        return again.status() == Status.NOT_CONVERGED ? fit : again;
      }
    }
    CurveTask scaled = task.inUnits(units);
    try (CurveWorkspace workspace = backend.open(scaled.problem())) {
      Models models = new Models(backend, workspace, scaled.box(), false, monitor);
      LocalFit fit = descend(scaled, models, monitor, elsewhere, units);
      return new LocalFit(fit.ending.times(units), fit.uncertainty.times(units));
    }
  }

  Status status() {
    return ending.status();
  }

  LocalFit with(Ending changed) {
    return new LocalFit(changed, uncertainty);
  }

  /** 1, or a power of 2 for an extreme parameter, as a is in a·exp(−x) where x is a year. */
  private static double[] units(CurveTask task, Linearization model) {
    double[] start = task.start();
    model.evaluate(RowRange.all(task.problem().rows()), start, TrustRegion.firstWeighting(task));
    boolean moderate = Points.isFinite(model.norms) && largest(model.norms) < EXTREME;
    double[] units = new double[start.length];
    for (int j = 0; j < start.length; j++) {
      double size = Math.abs(start[j]);
      boolean extreme = size > EXTREME || (size > 0 && size < 1 / EXTREME && !moderate);
      units[j] = extreme && task.expression() != null ? Math.scalb(1.0, Math.getExponent(size)) : 1;
    }
    return units;
  }

  private static LocalFit descend(
      CurveTask task,
      Models models,
      Monitor monitor,
      Supplier<List<double[]>> elsewhere,
      double[] units) {
    checkStart(task, models.current());
    Ending reached =
        monitor.settings().method() == Method.INCREMENTAL
            ? new KalmanFilter(task, models, monitor).run()
            : new CurveMethod(task, models, monitor).minimize();
    Ending ending = new Plateau(task, models, units).judge(reached, elsewhere);
    boolean abandoned = ending.status() == Status.CANCELLED || ending.status() == Status.FAILED;
    return new LocalFit(
        ending,
        abandoned
            ? Uncertainty.unknown(task)
            : Uncertainty.at(ending.point(), task, models.current()));
  }

  /** Finds the first row that spoils the start, by halving, so that no back end need look. */
  private static void checkStart(CurveTask task, Linearization model) {
    int rows = task.problem().rows();
    Weighting weighting = TrustRegion.firstWeighting(task);
    if (model.evaluate(RowRange.all(rows), task.start(), weighting)) {
      return;
    }
    int good = 0;
    for (int bad = rows; bad - good > 1; ) {
      int middle = (good + bad) >>> 1;
      if (model.evaluate(RowRange.range(good, middle, rows), task.start(), weighting)) {
        good = middle;
      } else {
        bad = middle;
      }
    }
    model.evaluate(RowRange.range(good, good + 1, rows), task.start(), weighting);
    throw InvalidInputException.inRow(
        task.userRow().applyAsInt(good), "at the start, " + fault(task, model));
  }

  private static String fault(CurveTask task, Linearization row) {
    if (Double.isNaN(row.objective())) {
      return "the residual is not a number";
    }
    for (int j = 0; j < row.point.length && Double.isFinite(row.objective()); j++) {
      if (!Double.isFinite(row.gradient[j])) {
        return "the derivative in " + task.names().get(j) + " is not finite";
      }
    }
    return "the residual or a derivative is too large to square";
  }
}
