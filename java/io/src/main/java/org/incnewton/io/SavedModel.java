package org.incnewton.io;

import com.fasterxml.jackson.core.JacksonException;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.AtomicFile;
import org.incnewton.internal.data.Checks;
import org.incnewton.io.internal.bytes.Bytes;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.model.Families;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.io.internal.model.SchemaJson;

/**
 * A model together with the encoding of the file that it was fitted on: what a model file holds. It
 * is immutable. docs/formats.md describes the file.
 */
public final class SavedModel {
  private static final String FORMAT = "incnewton-model";
  private static final int NEWEST_VERSION = 2;

  private final GlmModel model;
  private final Encoding encoding;
  private final Map<String, Map<String, Object>> sections;

  private SavedModel(GlmModel model, Encoding encoding, Map<String, Map<String, Object>> sections) {
    this.model = model;
    this.encoding = encoding;
    this.sections = sections;
  }

  /** Pairs a model with the encoding of the data set that it was fitted on. */
  public static SavedModel of(GlmModel model, Encoding encoding) {
    Checks.sameCount(
        "coefficients", model.columns(), "columns in the encoding", encoding.columnNames().size());
    int texts = encoding.textLabels().size();
    double[] classes = model.classes();
    boolean named = Arrays.stream(classes).allMatch(c -> c >= 0 && c < texts && c == (int) c);
    if (texts > 0 && (classes.length == 0 || !named)) {
      throw new InvalidInputException("the model's classes are not the encoding's text labels");
    }
    return new SavedModel(model, encoding, Map.of());
  }

  public GlmModel model() {
    return model;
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
    Map<String, Map<String, Object>> more = new LinkedHashMap<>(sections);
    more.put(name, Collections.unmodifiableMap(new LinkedHashMap<>(fields)));
    return new SavedModel(model, encoding, more);
  }

  /** See {@link #withSection}. */
  public Optional<Map<String, Object>> section(String name) {
    return Optional.ofNullable(sections.get(name));
  }

  /**
   * Predicts each row of a raw file, in order and in bounded memory. The file may have its columns
   * in any order, further columns, and no target.
   */
  public void predict(DataReader reader, DataSource source, Consumer<Prediction> predictions)
      throws IOException {
    reader.readBatches(source, encoding, true, batch -> predict(batch, predictions));
  }

  private void predict(Batch batch, Consumer<Prediction> predictions) {
    double[] values;
    double[][] probabilities = new double[batch.dataset().rows()][0];
    try {
      values =
          Families.classifies(model.family())
              ? model.classify(batch.dataset())
              : model.predict(batch.dataset());
      if (Families.givesProbabilities(model.family())) {
        probabilities = model.probabilities(batch.dataset());
      }
    } catch (InvalidInputException fault) {
      throw batch.locate(fault);
    }
    double[] weights = batch.weights();
    for (int row = 0; row < values.length; row++) {
      boolean complete = !batch.incomplete().get(row);
      predictions.accept(
          new Prediction(
              complete ? values[row] : Double.NaN,
              complete ? probabilities[row] : new double[0],
              batch.labels()[row],
              weights == null ? 1 : weights[row]));
    }
  }

  /** Writes the model file. An existing one is replaced only once the new one is whole. */
  public void write(Path file) throws IOException {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("format", FORMAT);
    json.put("version", encoding.schema.needsFormatTwo() ? 2 : 1);
    json.put("family", model.family().name());
    if (!Double.isNaN(model.family().parameter())) {
      json.put("familyParameter", model.family().parameter());
    }
    model.family().formula().ifPresent(formula -> json.put("loss", formula));
    json.put("classes", model.classes());
    json.put(
        "intercepts", IntStream.range(0, model.outputs()).mapToDouble(model::intercept).toArray());
    json.put(
        "coefficients", IntStream.range(0, model.outputs()).mapToObj(model::coefficients).toList());
    json.put("encoding", SchemaJson.write(encoding.schema));
    if (!sections.isEmpty()) {
      json.put("sections", sections);
    }
    AtomicFile.writeText(file, out -> Json.write(json, out));
  }

  /** Reads a model file. One that is damaged or too new is an {@link InvalidInputException}. */
  public static SavedModel read(Path file) throws IOException {
    Object json;
    try (InputStream in = Bytes.open(file)) {
      json = Json.read(in);
    } catch (JacksonException | CharConversionException notJson) {
      String line =
          notJson instanceof JacksonException fault && fault.getLocation() != null
              ? " at line " + fault.getLocation().getLineNr()
              : "";
      throw new InvalidInputException(
          file + ": this is not a model file, or it is damaged or cut short" + line);
    }
    if (!(json instanceof Map<?, ?> fields && FORMAT.equals(fields.get("format")))) {
      throw new InvalidInputException(file + ": this is not a model file; fit --output writes one");
    }
    if (fields.get("version") instanceof Double version && version > NEWEST_VERSION) {
      throw new InvalidInputException(file + ": this model file needs a newer incnewton");
    }
    try {
      return from(JsonObject.of(json, "the model"));
    } catch (InvalidInputException damaged) {
      throw new InvalidInputException(file + ": the model file is damaged: " + damaged.reason());
    }
  }

  private static SavedModel from(JsonObject json) {
    if (json.number("version") != 1 && json.number("version") != 2) {
      throw JsonObject.wrong("version", "1 or 2");
    }
    double parameter =
        json.get("familyParameter") == null ? Double.NaN : json.number("familyParameter");
    String named = json.text("family");
    Family family =
        named.equals("custom")
            ? Family.custom(json.text("loss"))
            : Families.named(named, parameter);
    GlmModel model =
        GlmModel.of(
            family,
            json.risingNumbers("classes"),
            json.numbers("intercepts"),
            json.matrix("coefficients"));
    SavedModel saved = of(model, new Encoding(SchemaJson.read(json.object("encoding"))));
    if (json.get("sections") != null) {
      JsonObject stored = json.object("sections");
      for (String name : stored.names()) {
        JsonObject section = stored.object(name);
        Map<String, Object> fields = new LinkedHashMap<>();
        section.names().forEach(field -> fields.put(field, section.get(field)));
        saved = saved.withSection(name, fields);
      }
    }
    return saved;
  }
}
