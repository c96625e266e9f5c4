package org.incnewton.cli.predict;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import org.incnewton.Inference;
import org.incnewton.Interval;
import org.incnewton.OutputFile;
import org.incnewton.Scores;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.files.FileOptions;
import org.incnewton.cli.files.OffsetOption;
import org.incnewton.cli.files.OutputFiles;
import org.incnewton.cli.files.UnseenLevelOption;
import org.incnewton.cli.results.ScoreResults;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.DataReader;
import org.incnewton.io.Prediction;
import org.incnewton.io.SavedModel;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code incnewton predict}: one row out for each row in, in bounded memory. */
@Command(
    description = {
      "Predict each row of a file with a saved model.",
      "Writes CSV. If the file has the target, metrics go to standard error."
    },
    sortOptions = false,
    abbreviateSynopsis = true)
public final class PredictCommand implements Subcommand {
  @Parameters(index = "0", paramLabel = "MODEL", description = "A file from fit --output.")
  Path modelFile;

  @Parameters(index = "1", paramLabel = "DATA", description = DataArgument.DESCRIPTION)
  Path file;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE.csv",
      description = "Write here instead of to standard output.")
  @Nullable Path output;

  @Option(
      names = "--interval",
      paramLabel = "confidence|prediction",
      description =
          "Add the columns lower and upper, for the mean or for a new label. The model must have been fitted with --standard-errors.")
  @Nullable Interval interval;

  @Option(names = "--level", paramLabel = "P", description = "Of the intervals. Default: 0.95.")
  @Nullable Double level;

  @Option(
      names = "--times",
      paramLabel = "T1,T2",
      split = ",",
      description = "For a cox model: add the probability of surviving each of these times.")
  double[] times = {};

  @Mixin UnseenLevelOption unseenLevels = new UnseenLevelOption();
  @Mixin OffsetOption offsets = new OffsetOption();

  @Mixin(name = "Reading DATA")
  FileOptions format = new FileOptions();

  @Option(
      names = {"-q", "--quiet"},
      description = "Show no progress, notes or metrics on standard error.")
  boolean quiet;

  @Override
  public int run(Terminal terminal) throws IOException {
    terminal.setQuiet(quiet);
    Usage.require(level == null || interval != null, "--level goes with --interval");
    Usage.of("--level", () -> Inference.modelBased().withLevel(level()));
    OutputFiles.check("--output", output, modelFile, file, format.labels, offsets.file);
    SavedModel saved = SavedModel.read(modelFile);
    offsets.check(saved.encoding());
    Usage.require(
        times.length == 0 || saved.model().baselineHazard().isPresent(),
        "--times goes with a cox model, which has a baseline hazard");
    Usage.require(
        Arrays.stream(times).allMatch(time -> time >= 0 && Double.isFinite(time)),
        "--times must be finite and at least 0");
    times = Arrays.stream(times).map(time -> time + 0.0).distinct().toArray();
    Scores.Builder scores =
        saved.model().targets().isEmpty() ? Scores.builder(saved.model()) : null;
    if (output == null) {
      predict(saved, scores, terminal.out(), terminal);
    } else {
      OutputFile.at(output).write(out -> predict(saved, scores, out, terminal));
    }
    terminal.finish();
    Scores found = scores == null ? null : scores.build();
    if (!quiet && found != null && found.rows() > 0) {
      terminal.remark(new ScoreResults(found, saved.model().family()).line());
    }
    return ExitStatus.DONE;
  }

  private double level() {
    return level == null ? 0.95 : level;
  }

  private void predict(
      SavedModel saved, Scores.@Nullable Builder scores, Writer out, Terminal terminal)
      throws IOException {
    DataReader reader = offsets.applyTo(unseenLevels.applyTo(format.reader(terminal)));
    PredictionWriter rows = new PredictionWriter(saved, interval != null, times, out);
    Consumer<Prediction> each = scores == null ? rows : rows.andThen(row -> row.addTo(scores));
    DataArgument data = new DataArgument(file, terminal);
    DataArgument.Reading<Long> reading =
        source -> {
          if (interval == null) {
            saved.predict(reader, source, each);
          } else {
            saved.predict(reader, source, interval, level(), each);
          }
          return rows.finish();
        };
    // A bar would be drawn across predictions that go to the same screen.
    long empty = output == null ? data.readSilently(reading) : data.read(reading);
    if (empty > 0) {
      terminal.note("no prediction for " + Words.count(empty, "row") + " with a missing value");
    }
  }
}
