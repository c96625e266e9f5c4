package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.incnewton.Dataset;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.Scores;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.files.UnseenLevelOption;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.ScoreResults;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.DataReader;
import org.incnewton.io.Encoding;
import org.incnewton.io.LoadedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A second file, whose rows are scored and never fitted. It is read as DATA is, in blocks. */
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

  @Mixin UnseenLevelOption unseenLevels = new UnseenLevelOption();

  private final FileOptions format;
  private long rows;
  private long droppedRows;

  TestOptions(FileOptions format) {
    this.format = format;
  }

  @Override
  public void check(FitCommand request) throws IOException {
    Usage.require(
        (offsets != null)
            == (file != null && format.labels != null && request.columns.offset != null),
        "--test-offset is needed just where a matrix has --offset and --test");
    if (file == null) {
      Usage.require(labels == null, "--test-labels goes with --test");
      Usage.require(!unseenLevels.ignores(), "--unseen-levels goes with --test");
      return;
    }
    boolean piped = file.toString().equals("-");
    Usage.require(piped || Files.exists(file), "--test " + file + ": no such file");
    Usage.require(
        !piped || !request.file.equals(file), "DATA and --test cannot both be standard input");
    Usage.require(
        format.labels == null || labels != null, "with --labels, --test needs --test-labels");
  }

  /** Finds the file's faults before time is spent on the fit, unless it can be read only once. */
  void rehearse(Encoding encoding, Terminal terminal) throws IOException {
    if (file != null && (Files.isRegularFile(file) || Files.isDirectory(file))) {
      read(file, reader(terminal).withNotes(note -> {}), encoding, terminal, block -> {});
    }
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) throws IOException {
    if (file == null || !Double.isFinite(fitted.fit().objective())) {
      return;
    }
    GlmModel model = fitted.fit().model();
    Scores.Builder scores = Scores.builder(model);
    read(file, reader(terminal), fitted.data().encoding(), terminal, scores::add);
    ScoreResults shown = new ScoreResults(scores.build(), model.family());
    results.field("test", shown.json()).fact("Test", shown.line());
    if (droppedRows > 0) {
      terminal.note("dropped " + Words.count(droppedRows, "test row") + " with a missing value");
    }
    if (shown.scores().rows() == 0) {
      terminal.warn("no row of " + file + " has a label that the model knows, and a weight");
    }
  }

  private DataReader reader(Terminal terminal) {
    DataReader reader =
        unseenLevels.applyTo(format.reader(terminal, labels)).withWeightsOptional(true);
    return offsets == null ? reader : reader.withOffset(offsets.toString());
  }

  private void read(
      Path from, DataReader reader, Encoding encoding, Terminal terminal, Consumer<Dataset> sink)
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

  private void take(LoadedData block, Consumer<Dataset> sink) {
    rows += block.dataset().rows();
    droppedRows += block.droppedRows();
    try {
      sink.accept(block.dataset());
    } catch (InvalidInputException fault) {
      throw block.locate(fault);
    }
  }
}
