package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.files.OutputFiles;
import org.incnewton.cli.results.OutputOptions;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.solver.SolverOptions;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Stopwatch;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Words;
import org.incnewton.cli.update.UpdateCommand;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.DataReader;
import org.incnewton.io.LoadedData;
import org.incnewton.io.SavedModel;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code incnewton fit}: check the options, read, solve, describe, save, print. */
@Command(
    description = "Fit a generalised linear model.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = "%nExample: incnewton fit policies.csv --target renewed --l2 1 --output model.json")
public final class FitCommand implements Subcommand {
  @Parameters(paramLabel = "DATA", description = DataArgument.DESCRIPTION)
  Path file;

  @Mixin(name = "Model")
  ModelOptions model = new ModelOptions();

  @Mixin(name = "Columns")
  ColumnOptions columns = new ColumnOptions();

  @Mixin(name = "Reading DATA")
  FileOptions format = new FileOptions();

  @Mixin(name = "Solver")
  SolverOptions solving = new SolverOptions();

  @Mixin(name = "Large data")
  ScaleOptions scale = new ScaleOptions();

  @Mixin(name = "Statistics")
  StatisticsOptions statistics = new StatisticsOptions();

  @Mixin OutputOptions output = new OutputOptions();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      description = "Save the model, for predict and update.")
  @Nullable Path modelFile;

  @Override
  public int run(Terminal terminal) throws IOException {
    terminal.setQuiet(output.quiet);
    OutputFiles.check("--output", modelFile, file, format.labels);
    OutputFiles.check("--report", statistics.report, file, format.labels, modelFile);
    statistics.check(model, columns);
    OutputFiles.check(
        "--checkpoint", scale.checkpoint, file, format.labels, modelFile, statistics.report);
    scale.check(model);
    DataArgument data = new DataArgument(file, terminal);

    Family named = model.namedFamily();
    IncrementalNewton solver = solving.solver(terminal, statistics.listener());

    Stopwatch watch = new Stopwatch();
    try (StreamedData rows = scale.read(data, reader(terminal), needsMemory(), terminal)) {
      double readSeconds = watch.lap();
      Glm glm = model.glm(family(named, rows, data.name(), terminal)).withSolver(solver);
      Glm resumable = scale.applyTo(glm, terminal);
      LoadedData loaded = rows.inMemory().orElse(null);
      GlmFit fit = loaded == null ? resumable.fit(rows.blocks()) : fitInMemory(resumable, loaded);
      Fitted fitted =
          new Fitted(
              glm,
              fit,
              rows.encoding(),
              loaded,
              rows.rows(),
              rows.droppedRows(),
              readSeconds,
              watch.lap());

      Results results = describe(fitted, data.name(), terminal);
      save(fitted, rows, results, terminal);
      statistics.addTo(results, fitted, !model.noIntercept, terminal);
      return output.print(results, fit.summary(), terminal);
    }
  }

  /** The first option given that cannot work on a stream. */
  private @Nullable String needsMemory() {
    if (solving.method() == Method.INCREMENTAL) {
      return "--method in";
    }
    return model.l1 > 0 ? "--l1" : statistics.needsMemory(model);
  }

  private DataReader reader(Terminal terminal) {
    DataReader reader = solving.applyTo(columns.applyTo(format.reader(terminal)));
    return reader.withReferenceLevels(model.referenceLevels());
  }

  private Family family(
      @Nullable Family named, StreamedData rows, String source, Terminal terminal) {
    FamilyChoice choice = new FamilyChoice();
    if (named == null) {
      rows.forEachBlock(block -> choice.add(LabelledRows.of(block.dataset())));
    }
    return choice.choose(named, rows.encoding(), columns.exposure != null, source, terminal);
  }

  private GlmFit fitInMemory(Glm glm, LoadedData data) {
    try {
      return statistics.fit(glm, data.dataset(), model.folds);
    } catch (InvalidInputException fault) {
      throw data.locate(fault);
    }
  }

  private Results describe(Fitted fitted, String source, Terminal terminal) {
    GlmFit fit = fitted.fit();
    Family family = fit.model().family();
    Results results = new Results().field("status", fit.status().toString());
    results.field("family", family.name());
    family.formula().ifPresent(formula -> results.field("loss", formula));
    if (!Double.isNaN(family.parameter())) {
      results.field("familyParameter", family.parameter());
    }
    results.field("l1", fit.l1()).field("l2", fit.l2()).fact("Model", describeModel(fitted));
    results.data(source, fitted.rows(), fitted.droppedRows(), fit.model().columns());
    if (fitted.droppedRows() > 0) {
      terminal.note(
          "dropped " + Words.count(fitted.droppedRows(), "row") + " with a missing value");
    }
    results.field("streamed", fitted.data() == null);
    results.outcome(fit.summary(), fitted.readSeconds(), fitted.fitSeconds());
    new Terms(fit.model(), fitted.encoding(), !model.noIntercept).addTo(results);
    solving.steps.addTrace(fit.summary(), results);

    List<String> dependent = names(fit.dependentColumns(), fitted);
    if (!dependent.isEmpty()) {
      results.field("dependentColumns", dependent);
      terminal.warn("these columns depend on others and are left out: " + Words.list(dependent));
    }
    if (fit.divergingColumns().length > 0) {
      results.field("divergingColumns", names(fit.divergingColumns(), fitted));
    }
    return results;
  }

  private String describeModel(Fitted fitted) {
    return fitted.fit().model().family()
        + fitted.encoding().target().map(target -> " for " + target).orElse("")
        + (fitted.fit().l1() > 0 ? ", l1 = " + TextTable.number(fitted.fit().l1(), 6) : "")
        + (fitted.fit().l2() > 0 ? ", l2 = " + TextTable.number(fitted.fit().l2(), 6) : "")
        + (model.noIntercept ? ", no intercept" : "");
  }

  private static List<String> names(int[] columns, Fitted fitted) {
    return columns.length == 0
        ? List.of()
        : Arrays.stream(columns).mapToObj(fitted.encoding().columnNames()::get).toList();
  }

  /** A point that is no optimum never replaces a model. */
  private void save(Fitted fitted, StreamedData rows, Results results, Terminal terminal)
      throws IOException {
    if (modelFile == null) {
      return;
    }
    GlmFit fit = fitted.fit();
    if (ExitStatus.of(fit.status()) != ExitStatus.DONE) {
      terminal.warn("no optimum was found, so " + modelFile + " is not written");
      return;
    }
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("status", fit.status().toString());
    facts.put("objective", fit.objective());
    facts.put("rows", fitted.rows());
    facts.put("l1", fit.l1());
    facts.put("l2", fit.l2());
    facts.put("intercept", !model.noIntercept);
    SavedModel saved = SavedModel.of(fit.model(), fitted.encoding()).withSection("fit", facts);
    scale
        .memoryOf(fit, rows)
        .map(memory -> saved.withSection(UpdateCommand.SECTION, memory))
        .orElse(saved)
        .write(modelFile);
    results.fact("Saved", modelFile.toString());
  }
}
