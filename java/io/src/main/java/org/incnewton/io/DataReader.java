package org.incnewton.io;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.incnewton.Columns;
import org.incnewton.Glm;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.formula.SumFormula;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.Signature;
import org.incnewton.io.internal.bytes.Source;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.formula.ModelFormula;
import org.incnewton.io.internal.input.Input;
import org.incnewton.io.internal.numpy.LineList;

/**
 * Reads tables (text, Parquet and Excel), LIBSVM text and matrices (.npy, sparse .npz and
 * .safetensors), plain or compressed. The format and the way a table was saved are recognised from
 * the content, unless a setting gives them. A reader is immutable.
 *
 * <pre>{@code
 * LoadedData data = DataReader.create().withTarget("renewed").read(Path.of("policies.csv"));
 * GlmFit fit = Glm.binomial().fit(data.dataset());
 * SavedModel.of(fit.model(), data.encoding()).write(Path.of("model.json"));
 * }</pre>
 *
 * <p>Bad input is an {@link InvalidInputException} that names the file, the row and the column.
 * Messages name the setting that would help; each method below gives the command's option for it. A
 * column may be named in any letter case, or by its position from 1.
 */
public final class DataReader {
  private final ReadOptions options;

  private DataReader(ReadOptions options) {
    this.options = options;
  }

  /** The entries of a text file that has one to a line, and must have so many. */
  List<String> lines(Path file, int count, String noun) throws IOException {
    Origin origin = new Origin(file.toString(), options.notes);
    try (Content content = Content.openLabels(Source.of(file), origin)) {
      if (content.signature() != Signature.TEXT) {
        throw origin.error("it should be text, with one " + noun + " to a line");
      }
      return LineList.read(content, count, noun, options, origin);
    }
  }

  public static DataReader create() {
    return new DataReader(new ReadOptions());
  }

  private DataReader with(Consumer<ReadOptions> change) {
    ReadOptions changed = options.copy();
    change.accept(changed);
    return new DataReader(changed);
  }

  /** {@code --target}: the column to predict. Otherwise the one named target, label, class or y. */
  public DataReader withTarget(String column) {
    return with(changed -> changed.target = column);
  }

  /**
   * {@code --targets}: several columns to predict, which hold numbers or the same two classes, or
   * one Parquet list of tags. A matrix's labels with several columns are many targets too, as are
   * tags such as {@code 1,7,9} in LIBSVM text. See {@link LoadedData#targets}.
   */
  public DataReader withTargets(List<String> columns) {
    return with(changed -> changed.targets = List.copyOf(columns));
  }

  /**
   * {@code --event}: the column that says whether the target is the time of an event (1 or TRUE) or
   * of censoring (0 or FALSE). It stands for the formula {@code Surv(target, event) ~ features}.
   */
  public DataReader withEvent(String column) {
    return with(changed -> changed.event = column);
  }

  /**
   * Whether a matrix's labels have two columns, of times and of events. {@link ModelFitter} sets it
   * for a cox model.
   */
  public DataReader withEventLabels(boolean present) {
    return with(changed -> changed.eventLabels = present);
  }

  /** {@code --features}: the columns to predict from. Otherwise all that have no other part. */
  public DataReader withFeatures(List<String> columns) {
    return with(changed -> changed.features = List.copyOf(columns));
  }

  /**
   * {@code --formula}: the target and the columns in R's notation, such as {@code y ~ log(x) + a*b
   * | firm}; see docs/formulas.md. {@link ModelFitter} also honours a formula's {@code 0 +}, where
   * other callers give {@code Glm.withIntercept(false)} themselves.
   *
   * @throws InvalidInputException with a caret at a fault of syntax
   */
  public DataReader withFormula(String formula) {
    ModelFormula.parse(formula);
    return with(changed -> changed.formula = formula);
  }

  /** {@code --ignore}: columns to leave out. */
  public DataReader withIgnored(List<String> columns) {
    return with(changed -> changed.ignored = List.copyOf(columns));
  }

  /** {@code --categorical}: columns that hold categories, whatever they look like. */
  public DataReader withCategorical(List<String> columns) {
    return with(changed -> changed.categorical = List.copyOf(columns));
  }

  /**
   * {@code --absorb}: categories that are fitted and predicted with, but are of no interest in
   * themselves. They become the last columns of the data set; see {@link Encoding#absorbed}.
   */
  public DataReader withAbsorbed(List<String> columns) {
    return with(changed -> changed.absorbed = List.copyOf(columns));
  }

  /**
   * {@code --cluster}: columns that group the rows; see {@link LoadedData#clusters}. They are
   * features only where another setting names them.
   */
  public DataReader withClusters(List<String> columns) {
    return with(changed -> changed.clusters = List.copyOf(columns));
  }

  /** A table's column that groups the rows for folds. It is read as the last of the clusters. */
  DataReader withFoldsBy(@Nullable String column) {
    return with(changed -> changed.foldsBy = column);
  }

  /**
   * {@code --weights}: the column that multiplies each row's loss. For a matrix, the path of a file
   * like its labels'.
   */
  public DataReader withWeights(String column) {
    return with(changed -> changed.weights = column);
  }

  /**
   * Whether {@link #readBlocks} takes a table that lacks the encoding's weights, and gives each row
   * a weight of 1. That suits rows to be scored. Off unless set.
   */
  public DataReader withWeightsOptional(boolean optional) {
    return with(changed -> changed.weightsOptional = optional);
  }

  /**
   * {@code --offset}: a column that is added to the linear predictor. For a matrix, the path of a
   * file like its labels'.
   */
  public DataReader withOffset(String column) {
    return with(changed -> changed.offset = column);
  }

  /**
   * {@code --names}: the names of a matrix's columns, as an array or as text with one to a line.
   */
  public DataReader withNames(Path file) {
    return with(changed -> changed.names = file);
  }

  /** {@code --exposure}: a column whose logarithm is added to the linear predictor. */
  public DataReader withExposure(String column) {
    return with(changed -> changed.exposure = column);
  }

  /** {@code --labels}: the labels of a matrix, as an array or as text with one to a line. */
  public DataReader withLabels(Path file) {
    return with(changed -> changed.labels = file);
  }

  /**
   * {@code --sheet}: a workbook's sheet, by name or position from 1. Otherwise the first with a
   * table.
   */
  public DataReader withSheet(String sheet) {
    return with(changed -> changed.sheet = Objects.requireNonNull(sheet));
  }

  /** {@link ReferenceLevels#FIRST} unless set. */
  public DataReader withReferenceLevels(ReferenceLevels levels) {
    return with(changed -> changed.referenceLevels = Objects.requireNonNull(levels));
  }

  /**
   * {@code --missing drop}: leaves out rows that lack a value, where otherwise they are refused.
   */
  public DataReader withMissingDropped(boolean dropped) {
    return with(changed -> changed.dropMissing = dropped);
  }

  /** {@code --missing-values}: the texts that mean "no value". An empty cell always does. */
  public DataReader withMissingValues(List<String> texts) {
    return with(changed -> changed.missingValues = texts.stream().distinct().toList());
  }

  /** {@code --unseen-levels ignore}: a level that the encoding lacks adds nothing to a row. */
  public DataReader withUnseenLevelsIgnored(boolean ignored) {
    return with(changed -> changed.ignoreUnseenLevels = ignored);
  }

  /** {@code --format}. */
  public DataReader withFormat(DataFormat format) {
    return with(changed -> changed.format = format);
  }

  /** {@code --encoding}. */
  public DataReader withCharset(Charset charset) {
    return with(changed -> changed.charset = charset);
  }

  /**
   * {@code --separator}. A space stands for any run of spaces.
   *
   * @throws InvalidInputException for a quote, a # or a line end
   */
  public DataReader withSeparator(char separator) {
    if ("\"#\r\n".indexOf(separator) >= 0) {
      throw new InvalidInputException("the separator cannot be a quote, a # or a line end");
    }
    return with(changed -> changed.separator = separator);
  }

  /**
   * {@code --decimal}: a point or a comma. The other then separates thousands.
   *
   * @throws InvalidInputException for any other mark
   */
  public DataReader withDecimalMark(char mark) {
    if (mark != '.' && mark != ',') {
      throw new InvalidInputException("the decimal mark must be a point or a comma");
    }
    return with(changed -> changed.decimalMark = mark);
  }

  /** {@code --header} and {@code --no-header}. */
  public DataReader withHeader(boolean present) {
    return with(changed -> changed.header = present);
  }

  /**
   * {@code --skip}: the number of lines above the header, or above the data if there is none.
   *
   * @throws InvalidInputException if it is negative
   */
  public DataReader withSkippedLines(int lines) {
    return with(changed -> changed.skippedLines = Checks.atLeast("the lines to skip", lines, 0));
  }

  /**
   * {@code --threads}: how many parse text. The result does not depend on it.
   *
   * @throws InvalidInputException if it is below 1
   */
  public DataReader withThreads(int threads) {
    return with(changed -> changed.threads = Checks.atLeast("the number of threads", threads, 1));
  }

  /** Receives, on the reading thread, a line for each thing that was assumed or left out. */
  public DataReader withNotes(Consumer<String> listener) {
    return with(changed -> changed.notes = Objects.requireNonNull(listener));
  }

  /** Receives a line for each thing that is likely a mistake. Unless set, those are notes. */
  public DataReader withWarnings(Consumer<String> listener) {
    return with(changed -> changed.warnings = Objects.requireNonNull(listener));
  }

  /**
   * This reader, with its categories and its target coded as a fit needs them.
   *
   * @param penalised whether the fit has a penalty, or will search for one
   */
  DataReader suiting(Glm glm, boolean penalised, boolean numericTarget) {
    return with(
        changed -> {
          changed.referenceLevels =
              glm.hasIntercept() ? ReferenceLevels.FIRST : ReferenceLevels.FIRST_WITHOUT_INTERCEPT;
          changed.penalised = category -> penalised && !isFree(category, glm);
          changed.numericTarget = numericTarget;
        });
  }

  /** Whether no penalty or bound holds any of a category's levels, so that one can be dropped. */
  private static boolean isFree(String category, Glm glm) {
    String own = category.replace(" ", "");
    Predicate<String> names =
        name -> List.of(own, "factor(" + own + ")").contains(name.replace(" ", ""));
    Predicate<String> touches = names.or(name -> name.startsWith(category + "="));
    Map<String, Double> factors = glm.penaltyFactors();
    return factors.keySet().stream().anyMatch(names)
        && factors.entrySet().stream()
            .noneMatch(one -> touches.test(one.getKey()) && one.getValue() != 0)
        && !glm.isNonNegative()
        && glm.lowerBounds().keySet().stream().noneMatch(touches)
        && glm.upperBounds().keySet().stream().noneMatch(touches);
  }

  void warn(String message) {
    options.warn(message);
  }

  /**
   * {@link #read(DataSource)} for a file.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public LoadedData read(Path file) throws IOException {
    return read(DataSource.of(file));
  }

  /**
   * Reads all rows into memory and learns their encoding.
   *
   * @throws DataTooLargeException as soon as it is plain that they will not fit
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public LoadedData read(DataSource source) throws IOException {
    try (Input input = source.open(options)) {
      return new LoadedData(input.readAll());
    }
  }

  /**
   * Reads a table's target and some named columns, all of which must hold numbers. The data set is
   * dense, with exactly these columns in this order. A matrix's columns are named x0, x1 and so on,
   * and its labels y.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public LoadedData readNumbers(DataSource source, List<String> columns) throws IOException {
    return with(changed -> changed.numberColumns = List.copyOf(columns)).read(source);
  }

  /**
   * The same, but a name that is no column is left out and handed to {@code absent}.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public LoadedData readNumbers(DataSource source, List<String> names, Consumer<String> absent)
      throws IOException {
    return with(changed -> changed.absentColumns = absent).readNumbers(source, names);
  }

  /**
   * Reads the columns that a formula of a {@link org.incnewton.FormulaSum} names. One that is only
   * an index holds levels, and any other must hold numbers. A matrix or LIBSVM text is read whole,
   * with its labels as y.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public Columns readColumns(DataSource source, String formula) throws IOException {
    SumFormula parsed = SumFormula.parse(formula, true);
    try (Input input = source.open(options)) {
      return input.readColumns(parsed);
    }
  }

  /**
   * {@code --start-file}: a table for {@link org.incnewton.FormulaSum#withStart(Columns)}.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public Columns readStarts(DataSource source) throws IOException {
    try (Input input = source.open(options)) {
      return input.readColumns(null);
    }
  }

  /**
   * {@code --stream}: parses the rows once, into a temporary cache, for a fit in bounded memory.
   * The cache goes in the folder that TMPDIR names, or else in Java's temporary folder.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public StreamedData stream(DataSource source) throws IOException {
    return stream(source, 0);
  }

  /**
   * The same, but rows that need no more than {@code mostBytes} stay in memory.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public StreamedData stream(DataSource source, long mostBytes) throws IOException {
    try (Input input = source.open(options)) {
      return new StreamedData(input.store(mostBytes));
    }
  }

  Consumer<String> notes() {
    return options.notes;
  }

  boolean absorbs() {
    return !options.absorbed.isEmpty()
        || (options.formula != null && ModelFormula.parse(options.formula).absorbs());
  }

  /** Whether the settings make survival data. */
  boolean readsEvents() {
    return options.event != null
        || (options.labels != null && options.eventLabels)
        || (options.formula != null && ModelFormula.parse(options.formula).hasEvents());
  }

  /** The setting that needs all the rows in memory for a fit, if there is one. */
  Optional<String> needsMemory() {
    if (readsEvents()) {
      return Optional.of("the cox family");
    } else if (!options.targets.isEmpty()) {
      return Optional.of("withTargets");
    } else if (!options.absorbed.isEmpty()) {
      return Optional.of("withAbsorbed");
    } else if (absorbs()) {
      return Optional.of("a formula that absorbs categories");
    }
    if (options.foldsBy != null) {
      return Optional.of("withFoldsBy");
    }
    return options.clusters.isEmpty() ? Optional.empty() : Optional.of("withClusters");
  }

  /**
   * The encoding that {@link #read} would learn, without keeping the rows.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public Encoding scan(DataSource source) throws IOException {
    try (Input input = source.open(options)) {
      return new Encoding(input.scan());
    }
  }

  /**
   * Hands over the rows in blocks, in order, on the calling thread and in bounded memory. The
   * encoding, and not this reader, says which columns are used. A block whose rows were all dropped
   * is empty.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public void readBlocks(DataSource source, Encoding encoding, Consumer<LoadedData> blocks)
      throws IOException {
    readBatches(source, encoding, false, batch -> blocks.accept(new LoadedData(batch)));
  }

  /** For notes about a source that come from outside the readers. */
  Origin origin(DataSource source) {
    return new Origin(source.name(), options.notes);
  }

  void readBatches(DataSource source, Encoding encoding, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    try (Input input = source.open(options)) {
      input.readBlocks(encoding.schema, predicting, sink);
    }
  }
}
