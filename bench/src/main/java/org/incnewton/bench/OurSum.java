package org.incnewton.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.incnewton.Columns;
import org.incnewton.Dataset;
import org.incnewton.FormulaSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.SumFit;
import org.incnewton.Summary;

/** incnewton on the sums of harness/sums.py, from the formulas' text and plain arrays. */
final class OurSum implements Contender {
  private static final String GAMES =
      "p = base + edge*at_home + attack[home] - defence[away];"
          + " q = base + attack[away] - defence[home];"
          + " exp(p) - home_goals*p + exp(q) - away_goals*q";
  private static final String YEARS =
      "((attack[before] - attack[after])^2 + (defence[before] - defence[after])^2) / (0.02*years)";
  private static final String POSES =
      "u = x[j] - x[i]; v = y[j] - y[i]; w = a[j] - a[i] - turn;"
          + " sqrt(50)*(cos(a[i])*u + sin(a[i])*v - dx), sqrt(50)*(cos(a[i])*v - sin(a[i])*u - dy),"
          + " 10*atan2(sin(w), cos(w))";
  private static final String SPREAD = "s = dot(v) + b; s + (y - dot(w) - a)^2 * exp(-2*s) / 2";

  /** How to state a sum, which is timed, and how to lay its answer out, which is not. */
  private record Model(Supplier<FormulaSum> sum, Function<SumFit, double[]> answer) {}

  private final StoredProblem problem;
  private final IncrementalNewton solver;
  private final Model model;

  OurSum(StoredProblem problem, IncrementalNewton solver) throws IOException {
    this.problem = problem;
    this.solver = solver;
    model =
        switch (problem.family()) {
          case "football", "history" -> games(problem);
          case "city" -> poses(problem);
          case "spread" -> spread(problem);
          default -> throw new IOException("no benchmark has the sum " + problem.family());
        };
  }

  @Override
  public Answer fit(double tolerance) {
    SumFit fit = model.sum.get().withL2(problem.l2()).withSolver(solver).minimize();
    return new Answer(
        () -> model.answer.apply(fit),
        fit.summary().passes(),
        () -> describe(fit.summary(), problem));
  }

  static String describe(Summary summary, StoredProblem problem) {
    double gap = (summary.objective() - problem.optimum()) / Math.abs(problem.optimum());
    return String.format(Locale.ROOT, "gap %.1e  %s  %s", gap, summary.status(), summary.plan());
  }

  private static Model games(StoredProblem problem) throws IOException {
    List<String> teams = numbered((problem.columns() - 2) / 2);
    Supplier<Columns> games =
        table(problem, teams, List.of("home", "away"), "home_goals", "away_goals", "at_home");
    Supplier<FormulaSum> football = () -> FormulaSum.create().plus(games.get(), GAMES);
    Function<SumFit, double[]> answer =
        fit ->
            join(
                new double[] {fit.value("base"), fit.value("edge")},
                byLevel(fit, "attack", teams),
                byLevel(fit, "defence", teams));
    if (problem.family().equals("football")) {
      return new Model(football, answer);
    }
    Supplier<Columns> years = table(problem, teams, List.of("before", "after"), "years");
    return new Model(() -> football.get().plus(years.get(), YEARS), answer);
  }

  private static Model poses(StoredProblem problem) throws IOException {
    double[] start = join(new double[3], problem.numbersIn("start"));
    List<String> poses = numbered(start.length / 3);
    double[][] parts = new double[3][poses.size()];
    for (int at = 0; at < start.length; at++) {
      parts[at % 3][at / 3] = start[at];
    }
    Supplier<Columns> measured = table(problem, poses, List.of("i", "j"), "dx", "dy", "turn");
    return new Model(
        () ->
            FormulaSum.create()
                .plusSquares(measured.get(), POSES)
                .withStart(
                    Columns.create()
                        .withLevels("level", poses)
                        .withNumbers("x", parts[0])
                        .withNumbers("y", parts[1])
                        .withNumbers("a", parts[2]))
                .withFixed("x[0]", "y[0]", "a[0]"),
        fit -> {
          double[][] found = {
            byLevel(fit, "x", poses), byLevel(fit, "y", poses), byLevel(fit, "a", poses)
          };
          return IntStream.range(3, start.length)
              .mapToDouble(at -> found[at % 3][at / 3])
              .toArray();
        });
  }

  private static Model spread(StoredProblem problem) throws IOException {
    double[][] rows = problem.dense();
    double[] labels = problem.labels();
    List<String> columns = numbered(rows[0].length).stream().map(number -> "x" + number).toList();
    return new Model(
        () -> FormulaSum.create().plus(Columns.of(Dataset.dense(rows, labels)), SPREAD),
        fit ->
            join(
                byLevel(fit, "w", columns),
                new double[] {fit.value("a")},
                byLevel(fit, "v", columns),
                new double[] {fit.value("b")}));
  }

  /** Reads the arrays now, and makes a table of them on each call. */
  private static Supplier<Columns> table(
      StoredProblem problem, List<String> levels, List<String> indexes, String... numbers)
      throws IOException {
    Function<Columns, Columns> fill = Function.identity();
    for (String name : indexes) {
      int[] codes = problem.codesIn(name);
      fill = fill.andThen(table -> table.withLevels(name, codes, levels));
    }
    for (String name : numbers) {
      double[] values = problem.numbersIn(name);
      fill = fill.andThen(table -> table.withNumbers(name, values));
    }
    Function<Columns, Columns> filled = fill;
    return () -> filled.apply(Columns.create());
  }

  private static List<String> numbered(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  private static double[] byLevel(SumFit fit, String name, List<String> levels) {
    Map<String, Double> values = fit.levels(name);
    return levels.stream().mapToDouble(level -> values.getOrDefault(level, Double.NaN)).toArray();
  }

  private static double[] join(double[]... parts) {
    return Arrays.stream(parts).flatMapToDouble(Arrays::stream).toArray();
  }
}
