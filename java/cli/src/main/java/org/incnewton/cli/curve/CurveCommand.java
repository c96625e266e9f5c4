package org.incnewton.cli.curve;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.Curve;
import org.incnewton.CurveFit;
import org.incnewton.Devices;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.results.OutputOptions;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.solver.SolverOptions;
import org.incnewton.cli.terminal.Stopwatch;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.DataReader;
import org.incnewton.io.LoadedData;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code incnewton curve}: check the formula, read its columns, solve, print. */
@Command(
    description = "Fit a formula by nonlinear least squares.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "%nHere --method in is incremental Gauss-Newton. With --method auto, --tol is the step at"
          + " which to stop, in standard errors.",
      "%nExample: incnewton curve DATA --target y --formula 'b1*(1-exp(-b2*x))'"
    })
public final class CurveCommand implements Subcommand {
  private static final int DIGITS = 10;

  @Parameters(
      paramLabel = "DATA",
      description =
          "CSV, Parquet, .xlsx, or a matrix of x0, x1...; plain or compressed; - is standard input.")
  Path file;

  @Mixin(name = "Model")
  CurveOptions model = new CurveOptions();

  @Mixin(name = "Reading DATA")
  FileOptions format = new FileOptions();

  @Mixin(name = "Solver")
  SolverOptions solving = new SolverOptions();

  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public int run(Terminal terminal) throws IOException {
    terminal.setQuiet(output.quiet);
    Map<String, Double> start = model.start();
    List<String> names = new ArrayList<>(start.keySet());
    model.fixed().keySet().stream().filter(name -> !start.containsKey(name)).forEach(names::add);
    List<String> others = model.curve(names).columns();
    IncrementalNewton solver = solving.solver(terminal);
    DataReader reader = solving.applyTo(model.applyTo(format.reader(terminal)));
    DataArgument source = new DataArgument(file, terminal);

    Stopwatch watch = new Stopwatch();
    List<String> unstarted = new ArrayList<>();
    LoadedData data =
        source.read(
            Devices::warmUpForCurves, rows -> reader.readNumbers(rows, others, unstarted::add));
    double readSeconds = watch.lap();
    names.addAll(unstarted);
    Curve curve = model.curve(names).withSolver(solver);
    checkNames(names, unstarted, curve, terminal);
    CurveFit fit;
    try {
      fit = curve.fit(data.dataset().withColumnNames(curve.columns()), start);
    } catch (InvalidInputException fault) {
      throw data.locate(fault);
    }
    double fitSeconds = watch.lap();

    Results results = new Results().field("status", fit.status().toString());
    model.describe(results, data.encoding().target().orElse("y"), fit);
    results.data(source.name(), data.dataset().rows(), data.droppedRows(), curve.columns().size());
    if (data.droppedRows() > 0) {
      terminal.note("dropped " + Words.count(data.droppedRows(), "incomplete row"));
    }
    results.outcome(fit.summary(), readSeconds, fitSeconds);
    addEstimates(results, fit, names, terminal);
    solving.steps.addTrace(fit.summary(), results);
    return output.print(results, fit.summary(), terminal);
  }

  /** A column's name with a typo in it becomes a parameter, so the user is told which they are. */
  private static void checkNames(
      List<String> parameters, List<String> unstarted, Curve curve, Terminal terminal) {
    if (parameters.isEmpty()) {
      throw new InvalidInputException(
          "every name in the formula is a column; --start makes a name a parameter");
    }
    if (curve.columns().isEmpty() && !unstarted.isEmpty() && parameters.size() > 1) {
      throw new InvalidInputException(
          "the formula reads no column: the table has none of " + Words.list(unstarted));
    }
    if (!unstarted.isEmpty()) {
      terminal.note("parameters, since no column has their name: " + Words.list(unstarted));
    }
    unstarted.stream()
        .filter(name -> name.equalsIgnoreCase("pi") || name.equals("π"))
        .forEach(
            name ->
                terminal.warn(Words.quote(name) + " is a parameter; the constant is written pi"));
  }

  private static void addEstimates(
      Results results, CurveFit fit, List<String> names, Terminal terminal) {
    double[] estimates = fit.parameters();
    double[] errors = fit.standardErrors();
    results.field("coefficients", byName(names, estimates));
    results.field("standardErrors", byName(names, errors));
    results.field("covariance", List.of(fit.covariance()));
    results.field("residualStandardError", fit.residualStandardError());
    results.field("residualDegreesOfFreedom", fit.residualDegreesOfFreedom());
    results.table(
        "coefficients",
        new TextTable("Parameter", names)
            .column("Estimate", j -> TextTable.number(estimates[j], DIGITS))
            .column("Std. error", errors));
    results.footnote(
        "Residual standard error: "
            + TextTable.number(fit.residualStandardError(), 6)
            + " on "
            + Words.count(fit.residualDegreesOfFreedom(), "degree")
            + " of freedom");
    List<String> undetermined =
        Arrays.stream(fit.undeterminedParameters()).mapToObj(names::get).toList();
    if (!undetermined.isEmpty()) {
      results.field("undeterminedParameters", undetermined);
      terminal.warn("other values of " + Words.list(undetermined) + " fit as well as these");
    }
    List<String> bounded = Arrays.stream(fit.parametersAtBounds()).mapToObj(names::get).toList();
    if (!bounded.isEmpty()) {
      results.field("parametersAtBounds", bounded);
      results.footnote("At a bound, and so with no standard error: " + Words.list(bounded));
    }
  }

  private static Map<String, Double> byName(List<String> names, double[] values) {
    Map<String, Double> named = new LinkedHashMap<>();
    for (int j = 0; j < values.length; j++) {
      named.put(names.get(j), values[j]);
    }
    return named;
  }
}
