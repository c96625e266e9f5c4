package org.incnewton.cli.minimize;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.Columns;
import org.incnewton.FormulaSum;
import org.incnewton.Session;
import org.incnewton.Status;
import org.incnewton.SumFit;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.files.OutputFiles;
import org.incnewton.cli.minimize.SumOptions.Term;
import org.incnewton.cli.results.OutputOptions;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.solver.SolverOptions;
import org.incnewton.cli.terminal.Stopwatch;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.DataReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code incnewton minimize}: check the formulas, read their columns, solve, print. */
@Command(
    description = "Minimise your own sum, written as a formula for each row.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "%nA name that is no column is an unknown. skill[team] has one for each level of a column,"
          + " and dot(w) one for each column that the formula does not name.",
      "%nExample: incnewton minimize --sum games.csv 'log1pexp(skill[loser] - skill[winner])' --l2 1"
    })
public final class MinimizeCommand implements Subcommand {
  @Mixin(name = "The sum")
  SumOptions model = new SumOptions();

  @Option(
      names = "--standard-errors",
      description = "From the inverse Hessian; for squares alone, those of a curve.")
  boolean standardErrors;

  @Option(
      names = "--coefficients",
      paramLabel = "FILE.csv",
      description = "Write the table of unknowns.")
  @Nullable Path coefficients;

  @Mixin(name = "Reading tables")
  FileOptions format = new FileOptions();

  @Mixin(name = "Solver")
  SolverOptions solving = new SolverOptions();

  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public int run(Terminal terminal) throws IOException {
    terminal.setQuiet(output.quiet);
    List<Term> terms = model.terms();
    check(terms);
    FormulaSum sum =
        model.settings().withStandardErrors(standardErrors).withSolver(solving.solver(terminal));

    Stopwatch watch = new Stopwatch();
    Results results = new Results();
    long rows = 0;
    for (int k = 0; k < terms.size(); k++) {
      Term term = terms.get(k);
      DataReader reader = reader(term.file(), terms.size() == 1, terminal);
      DataArgument source = new DataArgument(term.file(), terminal);
      Columns table = source.readToFit(file -> reader.readColumns(file, term.formula()));
      sum = plus(sum, table, term);
      rows += table.rows();
      results.fact(
          (term.squares() ? "Squares" : "Sum") + (terms.size() == 1 ? "" : " " + (k + 1)),
          source.name()
              + ", "
              + Words.count(table.rows(), "row")
              + ": "
              + term.formula().strip().replaceAll("\\s+", " "));
    }
    for (Path file : model.startFiles) {
      DataReader reader = solving.applyTo(format.reader(terminal, null));
      sum = sum.withStart(new DataArgument(file, terminal).read(reader::readStarts));
    }
    double readSeconds = watch.lap();
    Session session = Session.open();
    SumFit fit;
    try (session) {
      fit = sum.minimize();
    }
    double fitSeconds = watch.lap();

    results.field("status", fit.status().toString()).field("rows", rows);
    if (model.robust.isGiven()) {
      describeLoss(fit, results);
    }
    results.outcome(fit.summary(), readSeconds, fitSeconds).steps(session.seconds());
    UnknownsTable unknowns = new UnknownsTable(fit, standardErrors);
    unknowns.addTo(results);
    solving.steps.addTrace(fit.summary(), results);
    if (coefficients != null
        && (fit.status() == Status.CONVERGED || fit.status() == Status.CYCLES_DONE)) {
      unknowns.write(coefficients);
    }
    return output.print(results, fit.summary(), terminal);
  }

  /** Finds what is wrong with the command line before any file is read. */
  private void check(List<Term> terms) throws IOException {
    terms.forEach(term -> plus(FormulaSum.create(), Columns.create(), term));
    List<Path> inputs =
        Stream.concat(terms.stream().map(Term::file), model.startFiles.stream()).toList();
    Usage.require(
        inputs.stream().filter(file -> file.toString().equals("-")).count() <= 1,
        "standard input can be only one of the tables");
    Usage.require(
        format.labels == null
            || terms.size() == 1
            || terms.stream().anyMatch(term -> isMatrix(term.file())),
        "--labels is for a matrix, and no table's name has .npy, .npz or .safetensors");
    if (model.hasBounds()) {
      solving.refuseIncremental("--lower or --upper", "knows no bounds");
    }
    OutputFiles.check("--coefficients", coefficients, inputs.toArray(Path[]::new));
    OutputFiles.check("--coefficients", coefficients, format.labels);
  }

  private FormulaSum plus(FormulaSum sum, Columns table, Term term) {
    return term.squares()
        ? sum.plusSquares(table, term.formula(), model.robust.loss())
        : sum.plus(table, term.formula());
  }

  private DataReader reader(Path file, boolean alone, Terminal terminal) {
    return solving.applyTo(format.reader(terminal, alone || isMatrix(file) ? format.labels : null));
  }

  private static boolean isMatrix(Path file) {
    return file.toString().matches("(?is).*\\.(npy|npz|safetensors)(\\.\\w+)?");
  }

  private void describeLoss(SumFit fit, Results results) {
    double[] scales = Arrays.stream(fit.scales()).skip(model.sums.size() / 2).toArray();
    List<String> shown =
        Arrays.stream(scales).mapToObj(scale -> TextTable.number(scale, 6)).toList();
    results
        .field("scales", scales)
        .fact("Loss", model.robust.describe(String.join(" and ", shown)));
  }
}
