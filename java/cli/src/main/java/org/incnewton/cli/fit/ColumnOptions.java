package org.incnewton.cli.fit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.incnewton.io.DataReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The part that each column of a table plays. The reader splits lists, as it knows the names. */
final class ColumnOptions implements FitPart {
  @Option(
      names = "--target",
      paramLabel = "COL",
      description = "The column to predict, by name or by position from 1.")
  @Nullable String target;

  @Option(
      names = "--targets",
      paramLabel = "A,B",
      description = "Several columns to predict, or a list of tags. They are saved as one model.")
  List<String> targets = new ArrayList<>();

  @Option(
      names = "--event",
      paramLabel = "COL",
      description =
          "For cox: 1 where the target is the time of an event, and 0 where it is censored.")
  @Nullable String event;

  @Option(
      names = "--features",
      paramLabel = "A,B",
      description = "The columns to predict from. Default: all others.")
  List<String> features = new ArrayList<>();

  @Option(
      names = "--formula",
      paramLabel = "'Y ~ TERMS'",
      description = "The target and the features in R's notation: 'y ~ log(x) + a*b | firm'.")
  @Nullable String formula;

  @Option(names = "--ignore", paramLabel = "A,B", description = "Columns to leave out.")
  List<String> ignored = new ArrayList<>();

  @Option(
      names = "--categorical",
      paramLabel = "A,B",
      description = "Columns that hold categories, though they look like numbers or IDs.")
  List<String> categorical = new ArrayList<>();

  @Option(
      names = "--absorb",
      paramLabel = "A,B",
      description =
          "Categories with many levels to fit and predict with, but leave out of the table.")
  List<String> absorbed = new ArrayList<>();

  @Option(
      names = "--weights",
      paramLabel = "COL",
      description = "Multiplies each row's loss. For a matrix, a file.")
  @Nullable String weights;

  @Option(
      names = "--offset",
      paramLabel = "COL",
      description = "Is added to the linear predictor. For a matrix, a file.")
  @Nullable String offset;

  @Option(
      names = "--exposure",
      paramLabel = "COL",
      description = "Its logarithm is added to the linear predictor.")
  @Nullable String exposure;

  @Option(
      names = "--names",
      paramLabel = "FILE",
      description = "The names of a matrix's columns, one to a line.")
  @Nullable Path names;

  /** A good guess, since a name in a formula may hold a bar too. */
  boolean absorbs() {
    return !absorbed.isEmpty() || (formula != null && formula.contains("|"));
  }

  /** A matrix's weights and offsets are files. */
  @Override
  public Stream<@Nullable Path> inputs(FitCommand request) {
    Stream<String> files =
        request.format.labels == null ? Stream.empty() : Stream.of(weights, offset);
    return Stream.concat(Stream.of(names), files.filter(Objects::nonNull).map(Path::of));
  }

  @Override
  public DataReader applyTo(DataReader base) {
    DataReader reader =
        base.withTargets(targets)
            .withFeatures(features)
            .withIgnored(ignored)
            .withCategorical(categorical)
            .withAbsorbed(absorbed);
    reader = target == null ? reader : reader.withTarget(target);
    reader = event == null ? reader : reader.withEvent(event);
    reader = formula == null ? reader : reader.withFormula(formula);
    reader = names == null ? reader : reader.withNames(names);
    reader = weights == null ? reader : reader.withWeights(weights);
    reader = offset == null ? reader : reader.withOffset(offset);
    return exposure == null ? reader : reader.withExposure(exposure);
  }
}
