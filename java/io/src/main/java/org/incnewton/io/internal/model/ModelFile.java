package org.incnewton.io.internal.model;

import com.fasterxml.jackson.core.JacksonException;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.Link;
import org.incnewton.Ties;
import org.incnewton.internal.data.Checks;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.numpy.NpySchema;

/** What a model file holds, and its JSON. docs/formats.md describes the fields. */
public record ModelFile(GlmModel model, Schema schema, Map<String, Map<String, Object>> sections) {
  private static final String FORMAT = "incnewton-model";
  private static final String PACKED = "packedCoefficients";
  private static final int NEWEST_VERSION = 3;

  /** Refuses a model that cannot have been fitted under the schema. */
  public static ModelFile of(GlmModel model, Schema schema) {
    List<String> names = schema.columnNames();
    Checks.sameCount("coefficients", model.columns(), "columns in the encoding", names.size());
    if (!schema.targets().isEmpty() && !schema.targets().equals(model.targets())) {
      throw new InvalidInputException("the model's targets are not the encoding's");
    }
    int texts = schema.textLabels().size();
    double[] classes = model.classes();
    boolean named = Arrays.stream(classes).allMatch(c -> c >= 0 && c < texts && c == (int) c);
    if (texts > 0 && (classes.length == 0 || !named)) {
      throw new InvalidInputException("the model's classes are not the encoding's text labels");
    }
    // A matrix can have millions of columns, whose names are only their numbers.
    boolean table =
        schema.target().isPresent()
            || (schema instanceof NpySchema matrix && !matrix.names().isEmpty());
    return new ModelFile(table ? model.withColumnNames(names) : model, schema, Map.of());
  }

  public ModelFile withSection(String name, Map<String, ?> fields) {
    Map<String, Map<String, Object>> more = new LinkedHashMap<>(sections);
    more.put(name, Collections.unmodifiableMap(new LinkedHashMap<>(fields)));
    return new ModelFile(model, schema, more);
  }

  /** The oldest format whose readers get the model right, since they pass over unknown fields. */
  private int version() {
    Family family = model.family();
    return Math.max(
        schema.fileVersion(),
        family.takesEvents() || !model.targets().isEmpty() ? 3 : family.hasDefaultLink() ? 1 : 2);
  }

  public void write(Writer out) throws IOException {
    Family family = model.family();
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("format", FORMAT);
    boolean packed = PackedNumbers.suits(model);
    json.put("version", packed ? 3 : version());
    json.put("family", family.name());
    if (!Double.isNaN(family.parameter())) {
      json.put("familyParameter", family.parameter());
    }
    if (!family.hasDefaultLink()) {
      json.put("link", family.link().toString());
    }
    family.formula().ifPresent(formula -> json.put("loss", formula));
    family.ties().ifPresent(ties -> json.put("ties", ties.toString()));
    json.put("classes", model.classes());
    if (!model.targets().isEmpty()) {
      json.put("targets", model.targets());
    }
    json.put(
        "intercepts", IntStream.range(0, model.outputs()).mapToDouble(model::intercept).toArray());
    Stream<double[]> coefficients =
        IntStream.range(0, model.outputs()).mapToObj(model::coefficients);
    json.put(
        packed ? PACKED : "coefficients",
        packed ? coefficients.map(PackedNumbers::pack).toList() : coefficients.toList());
    model
        .baselineHazard()
        .ifPresent(hazard -> json.put("baselineHazard", BaselineJson.write(hazard)));
    json.put("encoding", SchemaJson.write(schema));
    if (!sections.isEmpty()) {
      json.put("sections", sections);
    }
    Json.write(json, out);
  }

  /** A file that is damaged or too new is refused by its {@code name}. */
  public static ModelFile read(InputStream in, String name) throws IOException {
    Object json;
    try {
      json = Json.read(in);
    } catch (InvalidInputException tooLarge) {
      throw new InvalidInputException(name + ": the model file is too large: " + tooLarge.reason());
    } catch (JacksonException | CharConversionException notJson) {
      String line =
          notJson instanceof JacksonException fault && fault.getLocation() != null
              ? " at line " + fault.getLocation().getLineNr()
              : "";
      throw new InvalidInputException(
          name + ": this is not a model file, or it is damaged or cut short" + line);
    }
    if (!(json instanceof Map<?, ?> fields && FORMAT.equals(fields.get("format")))) {
      throw new InvalidInputException(name + ": this is not a model file; a fit can save one");
    }
    if (fields.get("version") instanceof Double version && version > NEWEST_VERSION) {
      throw new InvalidInputException(name + ": this model file needs a newer incnewton");
    }
    try {
      return from(JsonObject.of(json, "the model"));
    } catch (InvalidInputException damaged) {
      String reason = damaged.reason().lines().findFirst().orElse("");
      throw new InvalidInputException(name + ": the model file is damaged: " + reason);
    }
  }

  private static ModelFile from(JsonObject json) {
    if (json.number("version") < 1 || !SchemaJson.isWhole(json.number("version"), NEWEST_VERSION)) {
      throw JsonObject.wrong("version", "1, 2 or 3");
    }
    Family family = family(json);
    double[] classes = json.risingNumbers("classes");
    double[] intercepts = json.numbers("intercepts");
    double[][] coefficients =
        json.get(PACKED) == null ? json.matrix("coefficients") : PackedNumbers.unpack(json, PACKED);
    GlmModel model =
        json.get("targets") == null
            ? GlmModel.of(family, classes, intercepts, coefficients)
            : GlmModel.ofTargets(
                family, classes, json.distinctTexts("targets"), intercepts, coefficients);
    if (json.get("baselineHazard") != null) {
      model = model.withBaselineHazard(BaselineJson.read(json.object("baselineHazard")));
    }
    ModelFile file = of(model, SchemaJson.read(json.object("encoding")));
    if (json.get("sections") != null) {
      JsonObject stored = json.object("sections");
      for (String name : stored.names()) {
        JsonObject section = stored.object(name);
        Map<String, Object> fields = new LinkedHashMap<>();
        section.names().forEach(field -> fields.put(field, section.get(field)));
        file = file.withSection(name, fields);
      }
    }
    return file;
  }

  private static Family family(JsonObject json) {
    String name = json.text("family");
    if (name.equals("custom")) {
      return Family.custom(json.text("loss"));
    }
    Family family = Family.named(name);
    if (family.ties().isPresent()) {
      family =
          Family.cox(
              Arrays.stream(Ties.values())
                  .filter(ties -> ties.toString().equals(json.get("ties")))
                  .findFirst()
                  .orElseThrow(() -> JsonObject.wrong("ties", "efron or breslow")));
    } else if (family.parameterName().isPresent()) {
      family = Family.named(name, json.number("familyParameter"));
    }
    return json.get("link") == null ? family : family.withLink(Link.named(json.text("link")));
  }
}
