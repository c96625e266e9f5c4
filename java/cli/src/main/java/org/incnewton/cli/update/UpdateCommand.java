package org.incnewton.cli.update;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.incnewton.GlmModel;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.OnlineGlm;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.files.OffsetOption;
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
import org.incnewton.io.ModelUpdater;
import org.incnewton.io.SavedModel;
import org.incnewton.io.UpdatedModel;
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
  @Mixin OffsetOption offsets = new OffsetOption();

  @Mixin(name = "Reading DATA")
  FileOptions format = new FileOptions();

  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public int run(Terminal terminal) throws IOException {
    terminal.setQuiet(output.quiet);
    OutputFiles.check("--output", newFile, file, format.labels, offsets.file);
    if (!Files.isRegularFile(modelFile) || !OutputFiles.isSameFile(target(), modelFile)) {
      return update(terminal);
    }
    OutputFiles.check("--output", modelFile, file, format.labels, offsets.file);
    return UpdateLock.runInTurn(this::update, modelFile, terminal);
  }

  private Path target() {
    return newFile == null ? modelFile : newFile;
  }

  private int update(Terminal terminal) throws IOException {
    SavedModel saved = SavedModel.read(modelFile);
    offsets.check(saved.encoding());
    ModelUpdater updater =
        ModelUpdater.create()
            .withReader(
                devices.applyTo(offsets.applyTo(unseenLevels.applyTo(format.reader(terminal)))))
            .withSolver(devices.applyTo(IncrementalNewton.create()))
            .withForgetting(forgetting);
    try {
      updater.check(saved);
    } catch (InvalidInputException refusal) {
      throw new InvalidInputException(
          modelFile + ": " + refusal.reason().replace("Family.custom", "--loss"));
    }
    DataArgument data = new DataArgument(file, terminal);
    UpdatedModel updated = data.readToFit(source -> updater.update(saved, source));
    updated.warnings().forEach(terminal::warn);
    updated.saved().write(target());

    GlmModel model = updated.saved().model();
    Results results = new Results().field("status", "updated");
    results.field("family", model.family().name()).fact("Model", model.family().toString());
    results.data(data.name(), updated.rows(), updated.droppedRows(), model.columns());
    results.field("rowsRemembered", updated.rowsRemembered());
    results.fact("Remembered", TextTable.number(updated.rowsRemembered(), 12) + " rows");
    Object intercept = updated.saved().section(SECTION).orElseThrow().get("intercept");
    new Terms(model, saved.encoding(), Boolean.TRUE.equals(intercept)).addTo(results);
    try {
      output.show(results.fact("Saved", target().toString()), terminal);
    } catch (IOException unseen) {
      // After a status of failure, a caller would send the same rows again.
      terminal.abandonOutput();
      terminal.warn(target() + " is updated, but its summary is lost: " + unseen.getMessage());
    }
    return ExitStatus.DONE;
  }
}
