package org.incnewton.tests.backends;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.FormulaSum;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.Summary;
import org.incnewton.Targets;

/** What {@link GpuBenchmark} times. On the emulator each is tiny. */
enum BenchmarkProblem {
  PROBE,
  WIDE,
  TALL,
  LASSO_PATH,
  PANEL,
  SUM,
  TARGETS,
  PROBE_PATH;

  /**
   * A problem with its data made.
   *
   * @param fit gives the summary of the last fit
   * @param race what PyTorch needs to run the same fit; null if it cannot
   */
  record Prepared(String description, Function<IncrementalNewton, Summary> fit, Race race) {}

  /** One fit with l2 = 1. */
  record Race(Family family, GeneratedRows rows, int outputs) {
    Dataset data() {
      return Dataset.dense(rows.features(), rows.labels());
    }

    String description() {
      return text(
          "%,d rows, %,d columns, %s, %d outputs",
          rows.labels().length, rows.features()[0].length, family, outputs);
    }
  }

  Prepared prepare(boolean tiny) {
    return switch (this) {
      case PROBE -> single(probe(tiny));
      case WIDE -> single(generate(Family.binomial(), 500_000, 2000, 1, tiny));
      case TALL -> single(generate(Family.poisson(), 10_000_000, 100, 1, tiny));
      case LASSO_PATH ->
          path(
              generate(Family.binomial(), 1000, 30_000, 1, tiny),
              glm -> PenaltyPath.of(glm.withL1(1)),
              tiny);
      case PANEL -> panel(tiny ? 20 : 250_000);
      case SUM -> tiny ? sum(4, 3, 60) : sum(3000, 50, 2_000_000);
      case TARGETS -> targets(generate(Family.multinomial(), 200_000, 768, 200, tiny));
      case PROBE_PATH ->
          path(
              probe(tiny),
              glm ->
                  PenaltyPath.of(glm.withL2(1))
                      .withMultiples(512, 256, 128, 64, 32, 16, 8, 4, 2, 1),
              tiny);
    };
  }

  private static String text(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }

  private static Race probe(boolean tiny) {
    return generate(Family.multinomial(), FullSize.PROBE.rows, 1024, 1000, tiny);
  }

  private static Race generate(Family family, int rows, int columns, int outputs, boolean tiny) {
    int width = tiny ? 12 : columns;
    int classes = tiny ? Math.min(5, outputs) : outputs;
    // The rows may take a quarter of the heap, which leaves room for the CPU's fit.
    long room = Runtime.getRuntime().maxMemory() / 4 / (Float.BYTES * (width + 16L));
    int count = (int) Math.min(tiny ? 60 : rows, room);
    return new Race(family, GeneratedRows.of(family, count, width, classes), classes);
  }

  private static Prepared single(Race race) {
    Dataset data = race.data();
    Glm glm = Glm.of(race.family).withL2(1);
    return new Prepared(
        race.description(), solver -> glm.withSolver(solver).fit(data).summary(), race);
  }

  private static Prepared path(Race shape, Function<Glm, PenaltyPath> penalties, boolean tiny) {
    Dataset data = shape.data();
    return new Prepared(
        shape.description(),
        solver -> {
          PenaltyPath path = penalties.apply(Glm.of(shape.family).withSolver(solver));
          List<GlmFit> fits = (tiny ? path.withMultiples(9, 3) : path).fit(data);
          return fits.get(fits.size() - 1).summary();
        },
        null);
  }

  private static Prepared panel(int workers) {
    Dataset data = GeneratedTables.panel(workers, workers / 10, 20);
    return new Prepared(
        text("%,d counts of %,d workers in %,d firms", data.rows(), workers, workers / 10),
        solver -> Glm.poisson().withSolver(solver).fit(data).summary(),
        null);
  }

  private static Prepared sum(int teams, int years, int games) {
    FormulaSum sum = GeneratedTables.history(teams, years, games);
    return new Prepared(
        text("%,d games of %,d teams in %d years", games, teams, years),
        solver -> sum.withSolver(solver).minimize().summary(),
        null);
  }

  /** Each class is a binomial target. */
  private static Prepared targets(Race shape) {
    Dataset data = shape.data();
    int[] starts = new int[data.rows() + 1];
    int[] tags = new int[data.rows()];
    double[] ones = new double[data.rows()];
    for (int row = 0; row < tags.length; row++) {
      starts[row + 1] = row + 1;
      tags[row] = (int) shape.rows.labels()[row];
      ones[row] = 1;
    }
    Targets targets = Targets.sparse(shape.outputs, starts, tags, ones);
    return new Prepared(
        text(
            "%,d rows, %,d columns, %d binomial targets",
            data.rows(), data.columns(), shape.outputs),
        solver -> Glm.binomial().withL2(1).withSolver(solver).fit(data, targets).summary(),
        null);
  }
}
