package org.incnewton.io.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.columns.TableSchema.Roles;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.libsvm.LibsvmSchema;
import org.incnewton.io.internal.numpy.NpySchema;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.NumberStyle;

/** A schema as the "encoding" object of a model file. */
public final class SchemaJson {
  private SchemaJson() {}

  public static Map<String, Object> write(Schema schema) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("format", schema.format().toString());
    if (schema instanceof LibsvmSchema libsvm) {
      json.put("indices", libsvm.indices());
    } else if (schema instanceof NpySchema npy) {
      json.put("columns", npy.columns());
      json.put("textLabels", npy.textLabels());
      if (npy.hasOffsets()) {
        json.put("offsets", true);
      }
      if (!npy.names().isEmpty()) {
        json.put("names", npy.names());
      }
      if (npy.hasEvents()) {
        json.put("events", true);
      }
    } else if (schema instanceof TableSchema table) {
      writeTable(table, json);
    } else if (schema instanceof FormulaSchema formula) {
      writeTable(formula.table(), json);
      json.put("formula", FormulaJson.write(formula));
    }
    if (!schema.targets().isEmpty()) {
      json.put("targets", schema.targets());
    }
    return json;
  }

  private static List<String> targetsOf(JsonObject json) {
    return json.get("targets") == null ? List.of() : json.distinctTexts("targets");
  }

  private static void writeTable(TableSchema table, Map<String, Object> json) {
    json.put("fileColumns", table.fileColumns());
    json.put("target", table.roles().target());
    json.put("tagged", table.roles().tagged() ? true : null);
    json.put("textLabels", table.textLabels());
    json.put("weights", table.roles().weights());
    json.put("offset", table.roles().offset());
    json.put("exposure", table.roles().exposure());
    json.values().removeIf(value -> value == null);
    json.put("numbers", table.numbers());
    List<Object> categories = new ArrayList<>();
    for (Category category : table.categories()) {
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("name", category.name());
      entry.put("levels", category.levels());
      entry.put("firstIsReference", category.hasReference());
      if (category.index().isVerbatim()) {
        entry.put("verbatim", true);
      }
      categories.add(entry);
    }
    json.put("categories", categories);
    if (!table.roles().response().isEmpty()) {
      json.put("onlyInResponse", table.roles().response());
    }
    if (table.absorbed() > 0) {
      json.put("absorbed", table.absorbed());
    }
    json.put("missingValues", table.missingValues());
    writeStyle(table.style(), json);
  }

  private static void writeStyle(NumberStyle style, Map<String, Object> json) {
    if (style.decimalComma()) {
      json.put("decimalComma", true);
    }
    if (style.amidCommas()) {
      json.put("amidCommas", true);
    }
    if (style.settled()) {
      json.put("thousands", true);
    }
    if (!style.notations().isEmpty()) {
      Map<String, Object> notations = new LinkedHashMap<>();
      style.notations().forEach((column, notation) -> notations.put(column, notation.name()));
      json.put("notations", notations);
    }
  }

  private static NumberStyle readStyle(JsonObject json) {
    Map<String, Notation> notations = new LinkedHashMap<>();
    if (json.get("notations") != null) {
      JsonObject stored = json.object("notations");
      stored.names().forEach(column -> notations.put(column, new Notation(stored.text(column))));
    }
    return new NumberStyle(
        json.get("decimalComma") != null && json.flag("decimalComma"),
        json.get("amidCommas") != null && json.flag("amidCommas"),
        json.get("thousands") != null && json.flag("thousands"),
        notations);
  }

  public static Schema read(JsonObject json) {
    return switch (json.text("format")) {
      case "libsvm" -> readLibsvm(json);
      case "npy" -> readNpy(json);
      case "table" ->
          json.get("formula") == null
              ? readTable(json)
              : FormulaJson.read(json.object("formula"), readTable(json));
      default -> throw JsonObject.wrong("format", "table, libsvm or npy");
    };
  }

  private static Schema readLibsvm(JsonObject json) {
    double[] indices = json.risingNumbers("indices");
    if (!Arrays.stream(indices).allMatch(index -> isWhole(index, Limits.LIBSVM_INDEX))) {
      throw JsonObject.wrong("indices", "whole numbers from 0");
    }
    return new LibsvmSchema(
        Arrays.stream(indices).mapToLong(index -> (long) index).toArray(), targetsOf(json));
  }

  private static Schema readNpy(JsonObject json) {
    double columns = json.number("columns");
    if (!isWhole(columns, Limits.SPARSE_COLUMNS)) {
      throw JsonObject.wrong("columns", "a count");
    }
    List<String> names = json.get("names") == null ? List.of() : json.distinctTexts("names");
    if (!names.isEmpty() && names.size() != (int) columns) {
      throw JsonObject.wrong("names", "one for each column");
    }
    return new NpySchema(
        (int) columns,
        json.distinctTexts("textLabels"),
        json.get("events") != null && json.flag("events"),
        json.get("offsets") != null && json.flag("offsets"),
        names,
        targetsOf(json));
  }

  static boolean isWhole(double value, long largest) {
    return value >= 0 && value <= (double) largest && value == Math.rint(value);
  }

  private static TableSchema readTable(JsonObject json) {
    Roles roles =
        new Roles(
            json.text("target"),
            json.optionalText("weights"),
            json.optionalText("offset"),
            json.optionalText("exposure"),
            json.get("onlyInResponse") == null ? List.of() : json.distinctTexts("onlyInResponse"),
            targetsOf(json),
            json.get("tagged") != null && json.flag("tagged"));
    if (roles.tagged() && roles.targets().isEmpty()) {
      throw JsonObject.wrong("targets", "the tags");
    }
    List<String> numbers = json.distinctTexts("numbers");
    Set<String> taken = new HashSet<>(numbers);
    taken.addAll(roles.offsets());
    if (roles.labels().stream().anyMatch(taken::contains)
        || !roles.labels().get(0).equals(roles.target())
        || roles.target().equals(roles.weights())) {
      throw JsonObject.wrong("target", "a column of its own");
    }
    if (json.get("formula") != null) {
      // A formula may read one column both as a number and as a category.
      taken.retainAll(roles.offsets());
    }
    taken.addAll(roles.observations());
    List<Category> categories = new ArrayList<>();
    for (Object element : json.list("categories")) {
      JsonObject entry = JsonObject.of(element, "categories");
      List<String> levels = entry.distinctTexts("levels");
      if (levels.isEmpty() || !taken.add(entry.text("name"))) {
        throw JsonObject.wrong("categories", "columns of their own, each with levels");
      }
      boolean verbatim = entry.get("verbatim") != null && entry.flag("verbatim");
      categories.add(
          new Category(
              entry.text("name"), new Levels(levels, verbatim), entry.flag("firstIsReference")));
    }
    double absorbed = json.get("absorbed") == null ? 0 : json.number("absorbed");
    if (!isWhole(absorbed, categories.size())) {
      throw JsonObject.wrong("absorbed", "a count of categories");
    }
    return new TableSchema(
        json.distinctTexts("fileColumns"),
        roles,
        json.distinctTexts("textLabels"),
        numbers,
        List.copyOf(categories),
        (int) absorbed,
        json.distinctTexts("missingValues"),
        readStyle(json));
  }
}
