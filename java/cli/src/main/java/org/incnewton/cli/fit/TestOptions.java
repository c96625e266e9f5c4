package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.incnewton.Dataset;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.Scores;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.files.UnseenLevelOption;
import org.incnewton.cli.report.HeldOutPredictions;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.ScoreResults;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.DataReader;
import org.incnewton.io.Encoding;
import org.incnewton.io.LoadedData;
import org.incnewton.io.ModelFitter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Other files, whose rows are scored and never fitted. They are read as DATA is. */
final class TestOptions implements FitPart {
  @Option(
      names = "--test",
      paramLabel = "FILE",
      description = "Score the model on these rows: accuracy and AUC, or RMSE and deviance.")
  @Nullable Path file;

  @Option(
      names = "--test-labels",
      paramLabel = "FILE.npy",
      description = "Their labels, if they are a matrix.")
  @Nullable Path labels;

  @Option(
      names = "--test-offset",
      paramLabel = "FILE",
      description = "Their offsets, if they are a matrix and the fit has --offset.")
  @Nullable Path offsets;

  @Option(
      names = "--validate",
      paramLabel = "FILE",
      description = "Choose the penalty by its score on these rows, in place of --cv.")
  @Nullable Path validation;

  @Option(
      names = "--validate-labels",
      paramLabel = "FILE.npy",
      description = "Their labels, if they are a matrix.")
  @Nullable Path validationLabels;

  @Option(
      names = "--validate-offset",
      paramLabel = "FILE",
      description = "Their offsets, if they are a matrix and the fit has --offset.")
  @Nullable Path validationOffsets;

  @Mixin UnseenLevelOption unseenLevels = new UnseenLevelOption();

  private final FileOptions format;
  private HeldOutPredictions predictions = new HeldOutPredictions(() -> false);
  private long rows;
  private long droppedRows;

  TestOptions(FileOptions format) {
    this.format = format;
  }

  @Override
  public Stream<@Nullable Path> inputs(FitCommand request) {
    return Stream.of(file, labels, offsets, validation, validationLabels, validationOffsets);
  }

  @Override
  public void check(FitCommand request) {
    predictions = request.report.heldOut;
    check("--test", file, labels, offsets, request);
    check("--validate", validation, validationLabels, validationOffsets, request);
    Usage.require(
        file != null || validation != null || !unseenLevels.ignores(),
        "--unseen-levels goes with --test or --validate");
    Usage.require(
        !isPiped(file) || !isPiped(validation),
        "--test and --validate cannot both be standard input");
  }

  private void check(
      String option,
      @Nullable Path heldOut,
      @Nullable Path itsLabels,
      @Nullable Path itsOffsets,
      FitCommand request) {
    Usage.require(
        (itsOffsets != null)
            == (heldOut != null && format.labels != null && request.columns.offset != null),
        option + "-offset is needed just where a matrix has --offset and " + option);
    if (heldOut == null) {
      Usage.require(itsLabels == null, option + "-labels goes with " + option);
      return;
    }
    Usage.require(
        isPiped(heldOut) || Files.exists(heldOut), option + " " + heldOut + ": no such file");
    Usage.require(
        !isPiped(heldOut) || !isPiped(request.file),
        "DATA and " + option + " cannot both be standard input");
    Usage.require(
        format.labels == null || itsLabels != null,
        "with --labels, " + option + " needs " + option + "-labels");
  }

  private static boolean isPiped(@Nullable Path path) {
    return String.valueOf(path).equals("-");
  }

  ModelFitter addValidation(ModelFitter fitter, Terminal terminal) {
    return validation == null
        ? fitter
        : fitter.withValidation(
            new DataArgument(validation, terminal).source(),
            reader(validationLabels, validationOffsets, terminal));
  }

  /** Finds the file's faults before time is spent on the fit, unless it can be read only once. */
  void rehearse(Encoding encoding, Terminal terminal) throws IOException {
    if (file != null && (Files.isRegularFile(file) || Files.isDirectory(file))) {
      read(
          file,
          reader(labels, offsets, terminal).withNotes(note -> {}),
          encoding,
          terminal,
          block -> {});
    }
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) throws IOException {
    if (file == null || !Double.isFinite(fitted.fit().objective())) {
      return;
    }
    GlmModel model = fitted.fit().model();
    Scores.Builder scores = Scores.builder(model);
    Consumer<Dataset> scoring = scores::add;
    Consumer<Dataset> sink = scoring.andThen(predictions.ofTest(model));
    read(fitted.data().encoding(), terminal, block -> sink.accept(block.dataset()));
    ScoreResults shown = new ScoreResults(scores.build(), model.family());
    results.field("test", shown.json()).fact("Test", shown.line());

    if (shown.scores().rows() == 0) {
      terminal.warn("no row of " + file + " has a label that the model knows, and a weight");
    }
  }

  /** Hands over the rows of {@code --test}. */
  void read(Encoding encoding, Terminal terminal, Consumer<LoadedData> sink) throws IOException {
    read(Objects.requireNonNull(file), reader(labels, offsets, terminal), encoding, terminal, sink);
    if (droppedRows > 0) {
      terminal.note("dropped " + Words.count(droppedRows, "test row") + " with a missing value");
    }
  }

  private DataReader reader(
      @Nullable Path itsLabels, @Nullable Path itsOffsets, Terminal terminal) {
    DataReader reader =
        unseenLevels.applyTo(format.reader(terminal, itsLabels)).withWeightsOptional(true);
    return itsOffsets == null ? reader : reader.withOffset(itsOffsets.toString());
  }

  private void read(
      Path from, DataReader reader, Encoding encoding, Terminal terminal, Consumer<LoadedData> sink)
      throws IOException {
    rows = 0;
    droppedRows = 0;
    DataArgument data = new DataArgument(from, terminal);
    data.read(
        source -> {
          reader.readBlocks(source, encoding, block -> take(block, sink));
          return rows;
        });
    Usage.require(rows > 0, data.name() + ": there are no rows to score");
  }

  private void take(LoadedData block, Consumer<LoadedData> sink) {
    rows += block.dataset().rows();
    droppedRows += block.droppedRows();
    try {
      sink.accept(block);
    } catch (InvalidInputException fault) {
      throw block.locate(fault);
    }
  }
}
