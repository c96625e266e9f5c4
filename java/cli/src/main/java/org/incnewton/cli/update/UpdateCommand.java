package org.incnewton.cli.update;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.incnewton.GlmModel;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.OnlineGlm;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.files.OutputFiles;
import org.incnewton.cli.files.UnseenLevelOption;
import org.incnewton.cli.results.OutputOptions;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.solver.DeviceOptions;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.io.DataReader;
import org.incnewton.io.LoadedData;
import org.incnewton.io.SavedModel;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code incnewton update}: one pass over new rows, in bounded memory. */
@Command(
    description = {
      "Fold new rows into a saved model.",
      "A gaussian model becomes the exact fit to all its rows; any other comes near that."
    },
    sortOptions = false,
    abbreviateSynopsis = true)
public final class UpdateCommand implements Subcommand {
  /** The section of a model file that holds {@link OnlineGlm#memory}. */
  private static final String SECTION = "update";

  @Parameters(index = "0", paramLabel = "MODEL", description = "A file from fit --output.")
  Path modelFile;

  @Parameters(index = "1", paramLabel = "DATA", description = DataArgument.DESCRIPTION)
  public Path file;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      description = "Save the result here. Default: it replaces MODEL.")
  @Nullable Path newFile;

  @Option(
      names = "--forgetting",
      paramLabel = "X",
      description = "Each new row multiplies the weight of all earlier ones by X. Default: 1.")
  double forgetting = 1;

  @Mixin public DeviceOptions devices = new DeviceOptions();

  @Mixin UnseenLevelOption unseenLevels = new UnseenLevelOption();

  @Mixin(name = "Reading DATA")
  FileOptions format = new FileOptions();

  @Mixin OutputOptions output = new OutputOptions();

  private long rows;
  private long droppedRows;

  @Override
  public int run(Terminal terminal) throws IOException {
    terminal.setQuiet(output.quiet);
    OutputFiles.check("--output", newFile, file, format.labels);
    if (!Files.isRegularFile(modelFile) || !OutputFiles.isSameFile(target(), modelFile)) {
      return update(terminal);
    }
    OutputFiles.check("--output", modelFile, file, format.labels);
    return UpdateLock.runInTurn(this::update, modelFile, terminal);
  }

  private Path target() {
    return newFile == null ? modelFile : newFile;
  }

  private int update(Terminal terminal) throws IOException {
    SavedModel saved = SavedModel.read(modelFile);
    OnlineGlm learner = restore(saved).setForgetting(forgetting);

    DataReader reader = devices.applyTo(unseenLevels.applyTo(format.reader(terminal)));
    DataArgument data = new DataArgument(file, terminal);
    data.readToFit(
        source -> {
          reader.readBlocks(source, saved.encoding(), block -> learn(block, learner));
          return learner;
        });
    if (rows == 0) {
      throw new InvalidInputException(data.name() + ": there are no rows to learn");
    }

    learner.warnings().forEach(terminal::warn);
    GlmModel model = learner.model();
    Map<String, Object> memory = learner.memory();
    Map<String, Object> facts = new LinkedHashMap<>(saved.section("fit").orElse(Map.of()));
    facts.replaceAll(memory::getOrDefault);
    facts.put("status", "updated");
    SavedModel.of(model, saved.encoding())
        .withSection("fit", facts)
        .withSection(SECTION, memory)
        .write(target());

    Results results = new Results().field("status", "updated");
    results.field("family", model.family().name()).fact("Model", model.family().toString());
    results.data(data.name(), rows, droppedRows, model.columns());
    results.field("rowsRemembered", learner.rows());
    results.fact("Remembered", TextTable.number(learner.rows(), 12) + " rows");
    new Terms(model, saved.encoding(), Boolean.TRUE.equals(memory.get("intercept"))).addTo(results);
    try {
      output.show(results.fact("Saved", target().toString()), terminal);
    } catch (IOException unseen) {
      // After a status of failure, a caller would send the same rows again.
      terminal.abandonOutput();
      terminal.warn(target() + " is updated, but its summary is lost: " + unseen.getMessage());
    }
    return ExitStatus.DONE;
  }

  private OnlineGlm restore(SavedModel saved) {
    if (saved.section(SECTION).isEmpty()) {
      throw new InvalidInputException(modelFile + ": " + whyNotUpdatable(saved));
    }
    IncrementalNewton solver = devices.applyTo(IncrementalNewton.create());
    try {
      return OnlineGlm.restore(saved.model(), saved.section(SECTION).orElseThrow(), solver);
    } catch (InvalidInputException damaged) {
      throw new InvalidInputException(modelFile + ": " + damaged.reason());
    }
  }

  private static String whyNotUpdatable(SavedModel saved) {
    Map<String, Object> facts = saved.section("fit").orElse(Map.of());
    List<String> options = new ArrayList<>();
    if (facts.get("l1") instanceof Double l1 && l1 > 0) {
      options.add("--l1");
    }
    if (!saved.encoding().absorbed().isEmpty()) {
      options.add("--absorb");
    }
    saved.model().family().formula().ifPresent(formula -> options.add("--loss"));
    for (String fact : List.of("standardize", "penaltyFactors", "lower", "upper", "nonNegative")) {
      if (facts.containsKey(fact)) {
        options.add("--" + fact.replace("Factors", "-factor").toLowerCase(Locale.ROOT));
      }
    }
    if (!options.isEmpty()) {
      String given = String.join(" and ", options);
      return "a model fitted with " + given + " cannot be updated; fit all the rows again";
    }
    return "this model remembers nothing of its rows; fit it with --updatable";
  }

  private void learn(LoadedData block, OnlineGlm learner) {
    try {
      learner.add(block.dataset());
    } catch (InvalidInputException fault) {
      throw block.locate(fault);
    }
    rows += block.dataset().rows();
    droppedRows += block.droppedRows();
  }
}
