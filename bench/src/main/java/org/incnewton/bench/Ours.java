package org.incnewton.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.incnewton.CoefficientTable;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.Groups;
import org.incnewton.IncrementalNewton;
import org.incnewton.Inference;
import org.incnewton.PenaltyPath;
import org.incnewton.Summary;

/**
 * incnewton through its public API, from plain arrays to the model. A single fit calls only what
 * the first release has, since the same class also runs against earlier commits.
 */
final class Ours implements Contender {
  private final StoredProblem problem;
  private final Supplier<Dataset> data;
  private final Glm glm;

  /** Each row's fold in a search, or its firm in a panel. */
  private final int[] groups;

  Ours(StoredProblem problem, IncrementalNewton solver) throws IOException {
    Glm family =
        switch (problem.family()) {
          case "binomial" -> Glm.binomial();
          case "cox" -> Glm.cox();
          case "gaussian" -> Glm.gaussian();
          case "multinomial" -> Glm.multinomial();
          case "poisson" -> Glm.poisson();
          default -> throw new IOException("no benchmark has the family " + problem.family());
        };
    this.problem = problem;
    glm = family.withL2(problem.l2()).withSolver(solver);
    data = problem.load();
    groups =
        switch (problem.task()) {
          case "search" -> problem.folds();
          case "panel" -> problem.codes()[1];
          default -> new int[0];
        };
  }

  /** Ignores the tolerance: only peers are tuned. */
  @Override
  public Answer fit(double tolerance) {
    return switch (problem.task()) {
      case "fit" -> single();
      case "path" -> path();
      case "search" -> search();
      case "panel" -> panel();
      default -> throw new IllegalArgumentException("no benchmark has the task " + problem.task());
    };
  }

  private Answer single() {
    GlmFit fit = glm.fit(data.get());
    Summary summary = fit.summary();
    return new Answer(
        () -> coefficients(fit.model()),
        summary.passes(),
        () -> describe(summary, gap(summary, problem.optimum())));
  }

  private Answer path() {
    Glm lasso = glm.withL1(1);
    int size = problem.groupSize();
    if (size > 1) {
      int[] runs = IntStream.range(0, problem.columns()).map(column -> column / size).toArray();
      lasso = lasso.withGroups(Groups.of(runs));
    }
    List<GlmFit> fits = PenaltyPath.of(lasso).withMultiples(problem.penalties()).fit(data.get());
    return new Answer(
        () -> nonZeros(fits),
        fits.stream().mapToDouble(fit -> fit.summary().passes()).sum(),
        () -> describe(fits.get(fits.size() - 1).summary(), largestGap(fits)));
  }

  /** The passes are those of the final fit, since the folds report none. */
  private Answer search() {
    CrossValidation search =
        PenaltyPath.of(glm.withL2(1))
            .withMultiples(problem.penalties())
            .crossValidate(data.get(), groups);
    return new Answer(
        () -> new double[] {search.best().l2()},
        search.fit().summary().passes(),
        () -> search + "; " + search.scores());
  }

  private Answer panel() {
    Dataset rows = data.get().withAbsorbed(2);
    GlmFit fit = glm.fit(rows);
    CoefficientTable table = Inference.clustered(groups).table(fit, rows);
    CoefficientTable.Term first = table.coefficient(0);
    CoefficientTable.Term second = table.coefficient(1);
    double[] answer = {
      first.estimate(), second.estimate(), first.standardError(), second.standardError()
    };
    return new Answer(
        () -> answer,
        fit.summary().passes(),
        () -> Arrays.toString(answer) + " for " + Arrays.toString(problem.expected()));
  }

  static double[] coefficients(GlmModel model) {
    int columns = model.columns();
    double[] coefficients = new double[model.outputs() * (columns + 1)];
    for (int output = 0; output < model.outputs(); output++) {
      int start = output * (columns + 1);
      System.arraycopy(model.coefficients(output), 0, coefficients, start, columns);
      coefficients[start + columns] = model.intercept(output);
    }
    return coefficients;
  }

  private static double[] nonZeros(List<GlmFit> fits) {
    DoubleStream.Builder entries = DoubleStream.builder();
    for (int point = 0; point < fits.size(); point++) {
      double[] coefficients = coefficients(fits.get(point).model());
      for (int at = 0; at < coefficients.length; at++) {
        if (coefficients[at] != 0) {
          entries.add(point).add(at).add(coefficients[at]);
        }
      }
    }
    return entries.build().toArray();
  }

  /** NaN for a path that has no reference optima. */
  private double largestGap(List<GlmFit> fits) {
    double[] optima = problem.expected();
    return IntStream.range(0, optima.length)
        .mapToDouble(point -> gap(fits.get(point).summary(), optima[point]))
        .max()
        .orElse(Double.NaN);
  }

  private static double gap(Summary summary, double optimum) {
    return (summary.objective() - optimum) / Math.abs(optimum);
  }

  private static String describe(Summary summary, double gap) {
    return String.format(
        Locale.ROOT,
        "objective %.14g  gap %.1e  refreshes %d  factorisations %d  %s on %s",
        summary.objective(),
        gap,
        summary.refreshes(),
        summary.factorizations(),
        summary.status(),
        summary.backend());
  }
}
