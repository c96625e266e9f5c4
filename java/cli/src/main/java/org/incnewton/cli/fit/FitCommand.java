package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Link;
import org.incnewton.Method;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.files.OutputFiles;
import org.incnewton.cli.results.FitResults;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.OutputOptions;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.solver.SolverOptions;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Stopwatch;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.update.UpdateCommand;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.DataReader;
import org.incnewton.io.ReferenceLevels;
import org.incnewton.io.SavedModel;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code incnewton fit}: check the options, read, solve, save, describe, print. */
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

  @Mixin(name = "Penalties")
  PenaltyOptions penalties = new PenaltyOptions();

  @Mixin(name = "Choosing a penalty")
  SearchOptions search = new SearchOptions();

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

  @Mixin(name = "Held-out rows")
  TestOptions test = new TestOptions(format);

  @Mixin ReportOption report = new ReportOption(statistics);

  @Mixin OutputOptions output = new OutputOptions();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      description = "Save the model, for predict and update.")
  @Nullable Path modelFile;

  private List<FitPart> parts() {
    return List.of(model, penalties, search, columns, scale, statistics, test, report);
  }

  @Override
  public int run(Terminal terminal) throws IOException {
    terminal.setQuiet(output.quiet);
    check();
    IncrementalNewton solver = solving.solver(terminal, report.file == null ? null : report.log);
    DataArgument data = new DataArgument(file, terminal);

    Stopwatch watch = new Stopwatch();
    try (StreamedData rows = scale.read(data, reader(terminal), needsMemory(), terminal)) {
      double readSeconds = watch.lap();
      terminal.keepAsText(rows.encoding().columnNames());
      test.rehearse(rows.encoding(), terminal);
      watch.lap();
      Glm glm = settings(Glm.of(family(rows, data.name(), terminal))).withSolver(solver);
      Fitted fitted = search.fit(scale.resumable(glm, terminal), rows, !model.noIntercept);

      Results results = FitResults.of(fitted, data.name(), readSeconds, watch.lap(), terminal);
      solving.steps.addTrace(fitted.fit().summary(), results);
      save(fitted.fit(), rows, results, terminal);
      for (FitPart part : parts()) {
        part.describe(fitted, results, terminal);
      }
      return output.print(results, fitted.fit().summary(), terminal);
    }
  }

  /** Makes every refusal that needs no data. */
  private void check() throws IOException {
    List<@Nullable Path> taken =
        new ArrayList<>(Arrays.asList(file, format.labels, test.file, test.labels));
    OutputFiles.reserve("--output", modelFile, taken);
    OutputFiles.reserve("--report", report.file, taken);
    OutputFiles.reserve("--checkpoint", scale.checkpoint, taken);
    for (FitPart part : parts()) {
      part.check(this);
    }
    settings(Glm.gaussian());
  }

  private Glm settings(Glm base) {
    Glm glm = base;
    for (FitPart part : parts()) {
      glm = part.applyTo(glm);
    }
    return glm;
  }

  /** The first option given that cannot work on a stream. */
  private @Nullable String needsMemory() {
    if (solving.method() == Method.INCREMENTAL) {
      return "--method in";
    } else if (penalties.l1 > 0 || statistics.wantsTable()) {
      return penalties.l1 > 0 ? "--l1" : statistics.given();
    }
    return search.folds != null ? "--cv" : report.file != null ? "--report" : null;
  }

  private DataReader reader(Terminal terminal) {
    DataReader reader = solving.applyTo(format.reader(terminal));
    for (FitPart part : parts()) {
      reader = part.applyTo(reader);
    }
    if (penalties.l1 > 0 || penalties.l2 > 0 || search.folds != null) {
      return reader.withReferenceLevels(ReferenceLevels.NONE);
    }
    return reader.withReferenceLevels(
        model.noIntercept ? ReferenceLevels.FIRST_WITHOUT_INTERCEPT : ReferenceLevels.FIRST);
  }

  private Family family(StreamedData rows, String source, Terminal terminal) {
    Family named = model.namedFamily();
    FamilyChoice choice = new FamilyChoice();
    if (named == null) {
      rows.forEachBlock(block -> choice.add(LabelledRows.of(block.dataset())));
    }
    Family family =
        choice.choose(named, rows.encoding(), columns.exposure != null, source, terminal);
    Link link = model.namedLink();
    return link == null ? family : family.withLink(link);
  }

  /** A point that is no optimum never replaces a model. */
  private void save(GlmFit fit, StreamedData rows, Results results, Terminal terminal)
      throws IOException {
    if (modelFile == null) {
      return;
    }
    if (ExitStatus.of(fit.status()) != ExitStatus.DONE) {
      terminal.warn("no optimum was found, so " + modelFile + " is not written");
      return;
    }
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("status", fit.status().toString());
    facts.put("objective", fit.objective());
    facts.put("rows", rows.rows());
    facts.put("l1", fit.l1());
    facts.put("l2", fit.l2());
    facts.put("intercept", !model.noIntercept);
    SavedModel saved = SavedModel.of(fit.model(), rows.encoding()).withSection("fit", facts);
    scale
        .memoryOf(fit, rows)
        .map(memory -> saved.withSection(UpdateCommand.SECTION, memory))
        .orElse(saved)
        .write(modelFile);
    results.fact("Saved", modelFile.toString());
  }
}
