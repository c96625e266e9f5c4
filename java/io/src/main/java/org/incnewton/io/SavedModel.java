package org.incnewton.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.incnewton.CoefficientTable;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.Interval;
import org.incnewton.InvalidInputException;
import org.incnewton.PredictionIntervals;
import org.incnewton.TargetsFit;
import org.incnewton.internal.AtomicFile;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.FollowUp;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Bytes;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.model.ModelFile;
import org.incnewton.io.internal.model.TextLabels;
import org.incnewton.io.internal.numpy.NpySchema;
import org.incnewton.io.internal.onnx.OnnxExport;

/**
 * A model together with the encoding of the data that it was fitted on: what a model file holds. It
 * is immutable, and is serialised as that file's text. docs/formats.md describes the file.
 */
public final class SavedModel implements Serializable {
  private static final long serialVersionUID = 1;

  static final String INTERVALS = "intervals";

  /** The section that holds {@link org.incnewton.OnlineGlm#memory}. */
  static final String UPDATE = "update";

  static final double[] NO_INTERVAL = {Double.NaN, Double.NaN};

  private final transient ModelFile contents;
  private final transient Encoding encoding;

  private SavedModel(ModelFile contents) {
    this.contents = contents;
    encoding = new Encoding(contents.schema());
  }

  /**
   * Pairs a model with the encoding of the data set that it was fitted on.
   *
   * @throws InvalidInputException if the model's columns or classes are not the encoding's
   */
  public static SavedModel of(GlmModel model, Encoding encoding) {
    return new SavedModel(ModelFile.of(model, encoding.schema));
  }

  /**
   * The same, with the section {@code fit}: how it ended, and its penalties and bounds.
   *
   * @throws InvalidInputException if the model's columns or classes are not the encoding's
   */
  public static SavedModel of(GlmFit fit, Encoding encoding) {
    return of(fit.model(), encoding).withSection("fit", facts(fit));
  }

  /**
   * A model that was fitted from arrays. If its columns have distinct names, it predicts from
   * tables with those columns of numbers. Otherwise it predicts from matrices.
   */
  public static SavedModel of(GlmFit fit) {
    return of(fit.model()).withSection("fit", facts(fit));
  }

  /** The same for a model alone. */
  public static SavedModel of(GlmModel model) {
    List<String> names = model.columnNames();
    boolean named = !names.isEmpty() && names.equals(TableSchema.distinctBesideIntercept(names));
    return of(
        model,
        new Encoding(
            named
                ? TableSchema.ofNumbers(names)
                : new NpySchema(model.columns(), List.of(), model.family().takesEvents())));
  }

  static Map<String, Object> facts(GlmFit fit) {
    Glm glm = fit.glm();
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("status", fit.status().toString());
    facts.put("objective", fit.objective());
    facts.put("l1", fit.l1());
    facts.put("l2", fit.l2());
    return withSettings(facts, glm, fit.model());
  }

  /** The objective is the total, and {@code perTarget} has each target's own facts. */
  static Map<String, Object> facts(TargetsFit fit) {
    Map<String, Object> each = new LinkedHashMap<>();
    each.put("status", fit.targets().stream().map(one -> one.status().toString()).toList());
    each.put(
        "objective", fit.targets().stream().mapToDouble(TargetsFit.Target::objective).toArray());
    each.put("l1", fit.targets().stream().mapToDouble(TargetsFit.Target::l1).toArray());
    each.put("l2", fit.targets().stream().mapToDouble(TargetsFit.Target::l2).toArray());
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("status", fit.status().toString());
    facts.put("objective", fit.summary().objective());
    facts.put("perTarget", each);
    return withSettings(facts, fit.glm(), fit.model());
  }

  private static Map<String, Object> withSettings(
      Map<String, Object> facts, Glm glm, GlmModel model) {
    facts.put("intercept", glm.hasIntercept());
    Map<String, Object> optional = new LinkedHashMap<>();
    optional.put("standardize", glm.isStandardized());
    optional.put("penaltyFactors", glm.penaltyFactors());
    optional.put("lower", glm.lowerBounds());
    optional.put("upper", glm.upperBounds());
    optional.put("nonNegative", glm.isNonNegative());
    optional.values().removeAll(List.of(false, Map.of()));
    facts.putAll(optional);
    glm.groups()
        .ifPresent(
            groups ->
                facts.put(
                    "groups",
                    Arrays.stream(groups.ofColumns(model.columns())).asDoubleStream().toArray()));
    return facts;
  }

  public GlmModel model() {
    return contents.model();
  }

  public Encoding encoding() {
    return encoding;
  }

  /**
   * Adds or replaces a section of further facts, which prediction does not need. Its values are
   * strings, booleans, numbers, {@code double[]}, and lists, arrays or maps of those; they are not
   * copied. In a file that is read back each number is a Double, a list of numbers is a {@code
   * double[]}, and what was not finite is NaN.
   */
  public SavedModel withSection(String name, Map<String, ?> fields) {
    return new SavedModel(contents.withSection(name, fields));
  }

  /**
   * Keeps what intervals for predictions need, in the section {@code intervals}, if the model's
   * table has any.
   */
  public SavedModel withIntervals(CoefficientTable table) {
    return table
        .predictionIntervals()
        .map(found -> withSection(INTERVALS, found.fields()))
        .orElse(this);
  }

  /**
   * Names the classes of a model that was fitted to the labels 0, 1, 2, ..., so that it predicts
   * these texts. See {@link Encoding#textLabels}.
   *
   * @throws InvalidInputException if the texts repeat, if a class has none, or if the model is for
   *     LIBSVM text
   */
  public SavedModel withTextLabels(List<String> texts) {
    List<String> labels = List.copyOf(texts);
    Checks.sameCount("text labels", labels.size(), "different ones", Set.copyOf(labels).size());
    Schema named = TextLabels.put(labels, encoding.schema);
    return new SavedModel(
        new ModelFile(ModelFile.of(model(), named).model(), named, contents.sections()));
  }

  /** Other coefficients, with all the sections but the intervals, which belong to the old ones. */
  SavedModel withModel(GlmModel model) {
    ModelFile file = ModelFile.of(model, encoding.schema);
    for (Map.Entry<String, Map<String, Object>> section : contents.sections().entrySet()) {
      if (!section.getKey().equals(INTERVALS)) {
        file = file.withSection(section.getKey(), section.getValue());
      }
    }
    return new SavedModel(file);
  }

  /**
   * The model after more rows, with its sections. A {@link ModelUpdater} also reads files, takes
   * settings and gives warnings.
   *
   * @throws InvalidInputException if the model cannot be updated, or there are no rows, or they do
   *     not suit it
   */
  public SavedModel update(Table rows) {
    try {
      return ModelUpdater.create().update(this, DataSource.of(rows)).saved();
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  /** See {@link #withSection}. */
  public Optional<Map<String, Object>> section(String name) {
    return Optional.ofNullable(contents.sections().get(name));
  }

  /**
   * Predicts one row, from a number or a text for each column's name. The columns are the raw ones,
   * also under a formula. Other entries do no harm. A {@link Predictor} does it far faster.
   *
   * @throws InvalidInputException if a column is absent, or a cell is one that the model cannot use
   */
  public Prediction predict(Map<String, ?> row) {
    return predict(Table.ofRow(row)).get(0);
  }

  /**
   * Predicts each row of a table, which needs no target.
   *
   * @throws InvalidInputException if a column is absent, or a cell is one that the model cannot use
   */
  public List<Prediction> predict(Table table) {
    return predict(DataReader.create(), table);
  }

  /**
   * The same under a reader's settings, such as {@link DataReader#withUnseenLevelsIgnored}.
   *
   * @throws InvalidInputException if a column is absent, or a cell is one that the model cannot use
   */
  public List<Prediction> predict(DataReader reader, Table table) {
    List<Prediction> predictions = new ArrayList<>();
    try {
      predict(reader, DataSource.of(table), predictions::add);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return predictions;
  }

  /**
   * Predicts each row of a raw file, in order and in bounded memory. The file may have its columns
   * in any order, further columns, and no target.
   *
   * @throws InvalidInputException if a column is absent, or a cell is one that the model cannot use
   * @throws IOException if the source cannot be read
   */
  public void predict(DataReader reader, DataSource source, Consumer<Prediction> predictions)
      throws IOException {
    Origin origin = reader.origin(source);
    reader.readBatches(
        source,
        encoding,
        true,
        batch -> {
          noteStrayLabels(batch.labels(), origin);
          predict(batch, null, predictions);
        });
  }

  private void noteStrayLabels(double[] labels, Origin origin) {
    double[] classes = model().targets().isEmpty() ? model().classes() : new double[0];
    boolean takesProportions =
        model().outputs() == 1 && Arrays.equals(classes, new double[] {0, 1});
    for (int row = 0; classes.length > 0 && row < labels.length; row++) {
      double label = labels[row] + 0.0;
      boolean proportion = takesProportions && label > 0 && label < 1;
      if (!Double.isNaN(label) && !proportion && Arrays.binarySearch(classes, label) < 0) {
        origin.noteStrayLabel(encoding.labelName(label));
      }
    }
  }

  /**
   * The same, with {@link Prediction#lower} and {@link Prediction#upper}.
   *
   * @param level the confidence, such as 0.95
   * @throws InvalidInputException before any row is read, if the model has no such interval
   * @throws IOException if the source cannot be read
   */
  public void predict(
      DataReader reader,
      DataSource source,
      Interval kind,
      double level,
      Consumer<Prediction> predictions)
      throws IOException {
    PredictionIntervals intervals =
        PredictionIntervals.restore(model(), section(INTERVALS).orElseThrow(this::noIntervals));
    Function<Dataset, double[][]> ends = rows -> intervals.predict(rows, kind, level);
    // Asking for no rows refuses a kind or a level before the file is opened.
    intervals.predict(Dataset.dense(new double[0][], new double[0]), kind, level);
    reader.readBatches(source, encoding, true, batch -> predict(batch, ends, predictions));
  }

  private InvalidInputException noIntervals() {
    Family family = model().family();
    String reason =
        "it was saved without standard errors, or updated since; give withIntervals when it is fitted";
    if (!model().targets().isEmpty()) {
      reason = "it has many targets";
    } else if (model().outputs() > 1
        || (family.classifies() && !family.givesProbabilities())
        || family.takesEvents()
        || family.formula().isPresent()) {
      reason = "the " + family.name() + " family has no single mean with a standard error";
    } else if (!encoding.absorbed().isEmpty()) {
      reason = "its absorbed levels have no standard errors";
    } else if (model().columns() >= PredictionIntervals.COLUMN_LIMIT) {
      reason =
          "a covariance is kept only for fewer than "
              + PredictionIntervals.COLUMN_LIMIT
              + " columns";
    }
    return new InvalidInputException("the model has no intervals: " + reason);
  }

  private void predict(
      Batch batch,
      @Nullable Function<Dataset, double[][]> intervals,
      Consumer<Prediction> predictions) {
    GlmModel model = model();
    double[][] margins;
    try {
      margins = model.margins(batch.dataset());
    } catch (InvalidInputException fault) {
      throw batch.locate(fault);
    }
    double[][] ends = intervals == null ? null : intervals.apply(batch.dataset());
    double[] weights = batch.weights();
    FollowUp followUp = LabelledRows.of(batch.dataset()).followUp();
    for (int row = 0; row < margins.length; row++) {
      boolean complete = !batch.incomplete().get(row);
      predictions.accept(
          new Prediction(
              model,
              encoding,
              complete ? margins[row] : new double[0],
              batch.labels()[row],
              weights == null ? 1 : weights[row],
              complete && ends != null ? ends[row] : NO_INTERVAL,
              Prediction.Observation.of(followUp, row)));
    }
  }

  /**
   * Writes the model file. An existing one is replaced only once the new one is whole.
   *
   * @throws IOException if it cannot be written
   */
  public void write(Path file) throws IOException {
    AtomicFile.writeText(file, contents::write);
  }

  /**
   * Writes an ONNX model that predicts from the raw columns, or from one matrix. docs/export.md
   * describes its inputs and outputs.
   *
   * @throws InvalidInputException if ONNX cannot hold the model
   */
  public void writeOnnx(Path file) throws IOException {
    OnnxExport export = new OnnxExport(model(), encoding.schema);
    AtomicFile.write(file, export::write);
  }

  /**
   * Reads a model file. One that is damaged or too new is an {@link InvalidInputException}.
   *
   * @throws InvalidInputException if the file is damaged or too new
   * @throws IOException if it cannot be read
   */
  public static SavedModel read(Path file) throws IOException {
    try (InputStream in = Bytes.open(file)) {
      return new SavedModel(ModelFile.read(in, file.toString()));
    }
  }

  /** What it predicts and from what, and then the first coefficients by name. */
  @Override
  public String toString() {
    GlmModel model = model();
    List<String> lines = new ArrayList<>(model.toString().lines().toList());
    String subject =
        model.targets().isEmpty()
            ? encoding.formula().or(encoding::target).map(text -> " for " + text).orElse("")
            : " for " + Wording.list(model.targets());
    List<String> classes = Arrays.stream(model.classes()).mapToObj(encoding::labelName).toList();
    lines.set(
        0,
        model.family()
            + " model"
            + Wording.printable(subject)
            + (classes.isEmpty() ? "" : ", with the classes " + Wording.list(classes)));
    return String.join("\n", lines);
  }

  private Object writeReplace() throws IOException {
    StringWriter text = new StringWriter();
    contents.write(text);
    return new FileText(text.toString());
  }

  private void readObject(ObjectInputStream unused) throws InvalidObjectException {
    throw new InvalidObjectException("a saved model is serialised as the text of its file");
  }

  /** The model file is the one form that every later release reads. */
  private record FileText(String json) implements Serializable {
    private Object readResolve() throws IOException {
      InputStream in = new ByteArrayInputStream(json.getBytes(StandardCharsets.UTF_8));
      return new SavedModel(ModelFile.read(in, "the serialised model"));
    }
  }
}
