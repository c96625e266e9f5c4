package org.incnewton.cli.solver;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.incnewton.Cycle;
import org.incnewton.IncrementalNewton;
import org.incnewton.Summary;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.TextTable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the incremental method. Any of them chooses that method. */
public final class StepOptions {
  private record Figure(String field, String heading, int digits, ToDoubleFunction<Cycle> of) {}

  @Option(
      names = "--step",
      paramLabel = "RULE",
      description =
          "The step rule of --method in: unit (the default), constant:gamma=G,"
              + " adaptive[:eta=E,tau=T] or linear:kappa=K[,eta=E,nu=N].")
  @Nullable String rule;

  @Option(
      names = "--hessian-bound",
      paramLabel = "C",
      description = "A bound on each block's Hessian, for adaptive and linear steps.")
  @Nullable Double hessianBound;

  @Option(
      names = "--shuffle",
      paramLabel = "SEED",
      description = "Take the blocks in a new order each cycle.")
  @Nullable Long seed;

  @Option(names = "--trace", description = "Show each cycle's step, its bound and its objective.")
  boolean trace;

  @Option(names = "--gradient-error", description = "--trace, with each cycle's gradient error.")
  boolean gradientError;

  /** The name of one of these options that was given; null if none was. */
  @Nullable String given() {
    if (rule != null) {
      return "--step";
    } else if (hessianBound != null) {
      return "--hessian-bound";
    } else if (seed != null) {
      return "--shuffle";
    }
    return trace ? "--trace" : gradientError ? "--gradient-error" : null;
  }

  public IncrementalNewton applyTo(IncrementalNewton base) {
    IncrementalNewton solver = base.withDiagnostics(gradientError);
    solver = rule == null ? solver : solver.withStep(StepRuleText.parse(rule));
    solver = hessianBound == null ? solver : solver.withHessianBound(hessianBound);
    return seed == null ? solver : solver.withShuffle(seed);
  }

  /** Adds the trace, if it was asked for. */
  public void addTrace(Summary summary, Results results) {
    if (!trace && !gradientError) {
      return;
    }
    List<Cycle> cycles = summary.trace();
    List<Map<String, Object>> entries = new ArrayList<>();
    cycles.forEach(cycle -> entries.add(new LinkedHashMap<>(Map.of("cycle", cycle.number()))));
    TextTable table =
        new TextTable("cycle", cycles.stream().map(c -> Integer.toString(c.number())).toList());
    for (Figure figure : figures()) {
      double[] values = cycles.stream().mapToDouble(figure.of).toArray();
      table.column(figure.heading, row -> TextTable.number(values[row], figure.digits));
      for (int row = 0; row < values.length; row++) {
        entries.get(row).put(figure.field, values[row]);
      }
    }
    table.column("rejections", row -> Integer.toString(cycles.get(row).rejections()));
    for (int row = 0; row < cycles.size(); row++) {
      entries.get(row).put("rejections", cycles.get(row).rejections());
    }
    results.field("trace", entries).table("trace", table);
  }

  private List<Figure> figures() {
    List<Figure> figures = new ArrayList<>();
    figures.add(new Figure("objective", "objective", 12, Cycle::objective));
    figures.add(new Figure("step", "alpha", 6, Cycle::step));
    figures.add(new Figure("stepBound", "alpha*", 6, Cycle::stepBound));
    figures.add(new Figure("normalizedStep", "gamma", 6, Cycle::normalizedStep));
    if (gradientError) {
      figures.add(new Figure("gradientError", "gradient error", 6, Cycle::gradientError));
    }
    return figures;
  }
}
