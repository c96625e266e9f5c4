package org.incnewton.internal.glm;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.IncrementalCycles;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.NewtonDriver;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.solve.Refinement;
import org.incnewton.internal.spi.Backend;

/** Runs the method that the settings ask for on a generalised linear model. */
public final class GlmSolver {
  /** The gap, in rows' weights, from which an unpenalised fit is tested for separation. */
  private static final double ESCAPE_GAP = 1e-6;

  /** A column diverges if it moves the margins by this share of what the leading one does. */
  private static final double DIVERGING_SHARE = 1e-3;

  private static final int MOST_NAMES = 10;

  private final GlmTask task;
  private final GlmSpec spec;
  private final Monitor monitor;
  private final double[] point;
  private final boolean warm;

  private GlmSolver(GlmTask task, Monitor monitor, @Nullable double[] start) {
    this.task = task;
    this.monitor = monitor;
    spec = task.spec();
    point = start == null ? task.nullStart() : start.clone();
    warm = start != null;
  }

  /** Solves from {@code start}, or from the null model. */
  public static GlmResult solve(GlmTask task, Monitor monitor, @Nullable double[] start) {
    return solve(task, monitor, start, device -> device);
  }

  /** The same, on the back end that {@code view} makes of the chosen device. */
  static GlmResult solve(
      GlmTask task, Monitor monitor, @Nullable double[] start, UnaryOperator<Backend> view) {
    GlmSolver solver = new GlmSolver(task, monitor, start);
    return Backends.run(
        monitor.settings(),
        task.flops(),
        choice -> solver.on(new Backends.Choice(view.apply(choice.backend()), choice.reason())));
  }

  private GlmResult on(Backends.Choice choice) {
    try (GlmObjective objective =
        new GlmObjective(spec, task.problem(), choice.backend(), monitor)) {
      if (spec.l1() > 0) {
        return new GlmResult(
            point, monitor.summary(runProximal(objective), choice), new int[0], new int[0]);
      }
      Rank rank = spec.isPenalised() ? null : Rank.reduce(objective, task.columns().redundant());
      objective.coordinates.project(point);
      Outcome outcome =
          monitor.settings().method() == Method.INCREMENTAL
              ? runCycles(objective)
              : runDefault(objective, rank);
      int[] diverging = divergingColumns(outcome.escape());
      if (outcome.escape() != null) {
        outcome = new Outcome(outcome.status(), separation(diverging), outcome.objective());
      }
      int[] dependent =
          IntStream.range(0, objective.problem.width() - 1)
              .filter(j -> objective.coordinates.isFixed(1 + j))
              .toArray();
      return new GlmResult(point, monitor.summary(outcome, choice), dependent, diverging);
    }
  }

  private Outcome runProximal(GlmObjective objective) {
    try (ElasticNetSolver solver = new ElasticNetSolver(objective, point)) {
      return solver.solve(spec.l1(), spec.l2(), monitor.settings().tolerance());
    }
  }

  private Outcome runCycles(GlmObjective objective) {
    if (!new Costs(objective.problem).fits(HessianForm.DOUBLE, objective.backend.memory())) {
      throw new InvalidInputException(
          "the incremental method keeps a dense Hessian, and one of "
              + point.length
              + " unknowns does not fit in memory; the default method needs none");
    }
    try (GlmAccumulatedHessian hessian = new GlmAccumulatedHessian(objective)) {
      return new IncrementalCycles(objective, hessian, monitor, point).run();
    }
  }

  private Outcome runDefault(GlmObjective objective, @Nullable Rank rank) {
    boolean illConditioned = rank != null && rank.needsSquareRoot();
    try (GlmPreconditioner hessian = new GlmPreconditioner(objective, illConditioned)) {
      if (rank != null
          && spec.loss().isQuadratic()
          && new Costs(objective.problem).fits(HessianForm.DOUBLE, objective.backend.memory())) {
        if (rank.losesDigits()) {
          objective.compensate();
        }
        return Refinement.run(objective, hessian, monitor, point);
      }
      boolean moved = warm || monitor.iterations() > 0;
      return new NewtonDriver(objective, hessian, goal(objective), monitor, point).run(moved);
    }
  }

  private Goal goal(GlmObjective objective) {
    if (spec.isPenalised()) {
      return Goal.OBJECTIVE;
    }
    boolean bounded = !spec.loss().mayDiverge();
    double escapeValue = Double.NEGATIVE_INFINITY;
    if (spec.loss().link().givesProbabilities()
        && !task.response().proportions()
        && objective.problem.offsets() == null) {
      // Below half of w log 2, every row is on the right side of the boundary.
      double[] weights = objective.problem.weights();
      escapeValue =
          (weights == null ? 1 : Arrays.stream(weights).min().orElse(1)) * Math.log(2) / 2;
    }
    return new Goal(true, bounded ? 0 : ESCAPE_GAP * objective.meanWeight, escapeValue);
  }

  private int[] divergingColumns(@Nullable double[] escape) {
    if (escape == null) {
      return new int[0];
    }
    double[] scales = task.columns().scaling().scales();
    double[] sizes = new double[scales.length];
    for (int at = 0; at < escape.length; at++) {
      int j = at % (scales.length + 1) - 1;
      if (j >= 0) {
        sizes[j] = Math.max(sizes[j], Math.abs(escape[at] / scales[j]));
      }
    }
    double least = DIVERGING_SHARE * Arrays.stream(sizes).max().orElse(0);
    return IntStream.range(0, sizes.length).filter(j -> sizes[j] > least).toArray();
  }

  private String separation(int[] columns) {
    String names =
        Arrays.stream(columns)
            .limit(MOST_NAMES)
            .mapToObj(task.response().rows()::columnName)
            .collect(Collectors.joining(", "));
    String more =
        columns.length > MOST_NAMES ? " and " + (columns.length - MOST_NAMES) + " more" : "";
    String subject =
        switch (columns.length) {
          case 0 -> "the intercept grows";
          case 1 -> "the coefficient of column " + names + " grows";
          default -> "the coefficients of columns " + names + more + " grow";
        };
    return "no finite optimum: the objective keeps falling as "
        + subject
        + " without bound; a penalty such as --l2 1 gives one";
  }
}
