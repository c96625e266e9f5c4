package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.incnewton.Devices;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Session;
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
import org.incnewton.io.DataReader;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.PreparedFit;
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

  @Mixin(name = "Penalties and bounds")
  PenaltyOptions penalties = new PenaltyOptions();

  @Mixin(name = "Groups of coefficients")
  GroupOptions groups = new GroupOptions();

  @Mixin(name = "Many penalties")
  SearchOptions search = new SearchOptions();

  @Mixin(name = "Warm start")
  StartOption start = new StartOption();

  @Mixin(name = "Columns")
  ColumnOptions columns = new ColumnOptions();

  @Mixin(name = "Classes")
  ClassWeightOption classWeights = new ClassWeightOption();

  @Mixin(name = "Reading DATA")
  FileOptions format = new FileOptions();

  @Mixin(name = "Solver")
  SolverOptions solving = new SolverOptions();

  @Mixin(name = "Large data")
  ScaleOptions scale = new ScaleOptions();

  @Mixin(name = "Statistics")
  StatisticsOptions statistics = new StatisticsOptions();

  @Mixin(name = "Influence")
  InfluenceOption influence = new InfluenceOption();

  @Mixin(name = "Held-out rows")
  TestOptions test = new TestOptions(format);

  @Mixin CoefficientsOption coefficients = new CoefficientsOption(statistics);

  @Mixin ReportOption report = new ReportOption(statistics);

  @Mixin OutputOptions output = new OutputOptions();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      description = "Save the model, for predict and update.")
  @Nullable Path modelFile;

  /** The files that the command line names, none of which an output may replace. */
  private final List<@Nullable Path> taken = new ArrayList<>();

  private List<FitPart> parts() {
    return List.of(
        model,
        penalties,
        groups,
        search,
        start,
        columns,
        classWeights,
        scale,
        statistics,
        influence,
        test,
        coefficients,
        report);
  }

  @Override
  public int run(Terminal terminal) throws IOException {
    terminal.setQuiet(output.quiet);
    check();
    FitProgress progress = new FitProgress(terminal, report.log, scale.resumingNote());
    ModelFitter fitter =
        fitter(solving.solver(terminal).withListener(progress).withNotes(progress::note), terminal);
    DataArgument data = new DataArgument(file, terminal);

    Stopwatch watch = new Stopwatch();
    try (PreparedFit prepared = read(data, fitter)) {
      double readSeconds = watch.lap();
      StreamedData rows = prepared.data();
      terminal.keepAsText(rows.encoding().columnNames());
      HeapSlack.suit(rows.encoding().columnNames().size());
      scale.noteIfTooLarge(rows, terminal);
      model.noteIfInferred(prepared.glm().family(), terminal);
      statistics.checkClusters(rows);
      test.rehearse(rows.encoding(), terminal);
      watch.lap();
      try (Session session = Session.open()) {
        if (!rows.encoding().targets().isEmpty()) {
          return new TargetsCommand(this, terminal, session)
              .run(prepared, data.name(), readSeconds, progress);
        }
        Fitted fitted = search.fit(prepared, progress);
        statistics.find(fitted, terminal);
        Map<String, Double> steps = session.seconds();
        Results results = FitResults.of(fitted, data.name(), readSeconds, watch.lap(), terminal);
        results.steps(steps);
        solving.steps.addTrace(fitted.fit().summary(), results);
        save(fitted.fit(), prepared, results, terminal);
        for (FitPart part : parts()) {
          part.describe(fitted, results, terminal);
        }
        return output.print(results, fitted.fit().summary(), terminal);
      }
    }
  }

  private PreparedFit read(DataArgument data, ModelFitter fitter) throws IOException {
    if (columns.absorbs()) {
      Family family = Objects.requireNonNullElse(model.namedFamily(), Family.gaussian());
      return data.read(() -> Devices.warmUpForAbsorbed(family), fitter::prepare);
    }
    return format.labels == null
        ? data.readInParallelToFit(fitter::prepare)
        : data.readToFit(fitter::prepare);
  }

  /** Makes every refusal that needs no data. */
  private void check() throws IOException {
    Collections.addAll(taken, file, groups.file(), format.labels);
    parts().forEach(part -> part.inputs(this).forEach(taken::add));
    reserve("--output", modelFile);
    // A new model may replace the one that it started from, and nothing else may.
    taken.add(start.file);
    reserve("--coefficients", coefficients.file);
    reserve("--report", report.file);
    reserve("--checkpoint", scale.checkpoint);
    for (FitPart part : parts()) {
      part.check(this);
    }
    if (!columns.targets.isEmpty()) {
      TargetsCommand.check(this);
    }
    Family named = model.namedFamily();
    settings(named == null ? Glm.gaussian() : Glm.of(named)).check();
  }

  /** Refuses an output that cannot be written, or that would replace another of the files. */
  void reserve(String option, @Nullable Path written) throws IOException {
    OutputFiles.check(option, written, taken.toArray(new Path[0]));
    taken.add(written);
  }

  private ModelFitter fitter(IncrementalNewton solver, Terminal terminal) {
    DataReader reader = solving.applyTo(format.reader(terminal));
    ModelFitter fitter = ModelFitter.create().withSettings(glm -> settings(glm.withSolver(solver)));
    for (FitPart part : parts()) {
      reader = part.applyTo(reader);
      fitter = part.applyTo(fitter);
    }
    return test.addValidation(fitter, terminal).withReader(reader);
  }

  private Glm settings(Glm base) {
    Glm glm = base;
    for (FitPart part : parts()) {
      glm = part.applyTo(glm);
    }
    return glm;
  }

  /** A point that is no optimum never replaces a model. */
  private void save(GlmFit fit, PreparedFit prepared, Results results, Terminal terminal)
      throws IOException {
    if (modelFile != null && ExitStatus.of(fit.status()) == ExitStatus.DONE) {
      statistics.addIntervals(prepared.save(fit)).write(modelFile);
      results.fact("Saved", modelFile.toString());
    } else if (modelFile != null) {
      terminal.warn("no optimum was found, so " + modelFile + " is not written");
    }
  }
}
