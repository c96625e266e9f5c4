package org.incnewton.io.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.basis.Basis;
import org.incnewton.io.internal.basis.Bins;
import org.incnewton.io.internal.basis.Polynomials;
import org.incnewton.io.internal.basis.Spline;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.design.Interaction;
import org.incnewton.io.internal.design.Interaction.Part;
import org.incnewton.io.internal.design.LevelSource;
import org.incnewton.io.internal.design.Variable;
import org.incnewton.io.internal.design.Variable.Factor;
import org.incnewton.io.internal.design.Variable.Measure;
import org.incnewton.io.internal.formula.Arithmetic;
import org.incnewton.io.internal.formula.FormulaLimits;
import org.incnewton.io.internal.formula.Surv;

/**
 * A fitted formula as the "formula" object of a model file. The terms are stored as they were
 * worked out, so that reading them does not depend on the rules that gave them.
 */
final class FormulaJson {
  private final Set<String> numbers;
  private final Map<String, Category> categories = new HashMap<>();

  private final TableSchema table;

  /** Whether arithmetic may read the target, as only the response does. */
  private boolean inResponse;

  private FormulaJson(TableSchema table) {
    this.table = table;
    numbers = new HashSet<>(table.numbers());
    table.roles().response().forEach(numbers::remove);
    table.categories().forEach(category -> categories.put(category.name(), category));
  }

  static Map<String, Object> write(FormulaSchema formula) {
    Map<Variable, Integer> positions = new LinkedHashMap<>();
    List<Object> terms = new ArrayList<>();
    for (Interaction term : formula.terms()) {
      term.parts().forEach(part -> positions.putIfAbsent(part.variable(), positions.size()));
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("variables", term.parts().stream().map(p -> positions.get(p.variable())).toList());
      entry.put("firstIsReference", term.parts().stream().map(Part::hasReference).toList());
      terms.add(entry);
    }
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("text", formula.text());
    json.put("response", formula.response().toString());
    Surv survival = formula.survival();
    if (survival != null) {
      json.put("event", survival.event().toString());
      if (survival.start() != null) {
        json.put("start", survival.start().toString());
      }
      json.put("strata", survival.strata());
    }
    json.put("intercept", formula.intercept());
    json.put("variables", positions.keySet().stream().map(FormulaJson::write).toList());
    json.put("terms", terms);
    json.put("offsets", formula.offsets().stream().map(Arithmetic::toString).toList());
    return json;
  }

  private static Map<String, Object> write(Variable variable) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("name", variable.name());
    if (variable instanceof Factor factor) {
      writeLevels(factor, json);
    } else if (variable instanceof Measure measure) {
      json.put("value", measure.value().toString());
      if (measure.basis() instanceof Spline spline) {
        json.put("knots", spline.knots());
        if (!spline.isNatural()) {
          json.put("degree", spline.degree());
        }
      } else if (measure.basis() instanceof Polynomials polynomials) {
        json.put("centers", polynomials.centers());
        json.put("scales", polynomials.scales());
        json.put("orthogonal", polynomials.orthogonal());
      }
    }
    return json;
  }

  private static void writeLevels(Factor factor, Map<String, Object> json) {
    if (factor.source() instanceof LevelSource.Condition condition) {
      json.put("condition", condition.value().toString());
    } else if (factor.source() instanceof LevelSource.Reordered) {
      json.put("levels", factor.levels());
    } else if (factor.source() instanceof LevelSource.Binned binned) {
      json.put("binned", binned.value().toString());
      json.put("levels", factor.levels());
      json.put("from", binned.bins().from());
      json.put("to", binned.bins().to());
    } else if (factor.source() instanceof LevelSource.Combination cells) {
      json.put("combines", cells.columns().stream().map(Category::name).toList());
      json.put("keys", cells.keys());
    }
  }

  static FormulaSchema read(JsonObject json, TableSchema table) {
    FormulaJson reader = new FormulaJson(table);
    List<Variable> variables =
        json.list("variables").stream()
            .map(entry -> reader.variable(JsonObject.of(entry, "variables")))
            .toList();
    List<Interaction> terms =
        json.list("terms").stream()
            .map(entry -> term(JsonObject.of(entry, "terms"), variables))
            .toList();
    checkOrder(terms, table);
    List<Arithmetic> offsets =
        json.list("offsets").stream().map(text -> reader.arithmetic(text.toString())).toList();
    // Only the response may read the columns that a prediction can do without.
    reader.numbers.addAll(table.numbers());
    reader.numbers.add(table.roles().target());
    reader.inResponse = true;
    Arithmetic response = reader.arithmetic(json.text("response"));
    return new FormulaSchema(
        table,
        json.text("text"),
        response,
        json.flag("intercept"),
        terms,
        offsets,
        json.get("event") == null ? null : reader.survival(json));
  }

  private Surv survival(JsonObject json) {
    List<String> strata = json.distinctTexts("strata");
    if (!categories.keySet().containsAll(strata)) {
      throw JsonObject.wrong("strata", "among the categories");
    }
    return new Surv(
        arithmetic(json.text("event")),
        json.get("start") == null ? null : arithmetic(json.text("start")),
        strata);
  }

  private static void checkOrder(List<Interaction> terms, TableSchema table) {
    int first = terms.size() - table.absorbed();
    int firstCombined = terms.size() - FormulaSchema.absorbed(terms, table);
    boolean sound =
        firstCombined >= 0 && table.categories().stream().noneMatch(Category::hasReference);
    for (int k = 0; sound && k < terms.size(); k++) {
      Interaction term = terms.get(k);
      sound = term.isCoded() || (k < first && (k == 0 || !terms.get(k - 1).isCoded()));
      if (k >= firstCombined && k < first) {
        sound &=
            term.isCombination() && term.parts().size() == 1 && !term.parts().get(0).hasReference();
      } else if (k >= first) {
        Category absorbed = table.absorbedCategories().get(k - first);
        sound &= term.parts().equals(List.of(new Part(Factor.of(absorbed), false)));
      }
    }
    if (!sound) {
      throw JsonObject.wrong(
          "terms", "those with numbers, then categories, then the absorbed ones");
    }
  }

  private Arithmetic arithmetic(String text) {
    Arithmetic value = Arithmetic.parse(text);
    if (!numbers.containsAll(value.columns())) {
      throw JsonObject.wrong(text, "made of the columns in \"numbers\"");
    }
    for (Arithmetic.Input input : value.inputs()) {
      boolean readable = inResponse || categories.containsKey(input.column());
      if (input.level() != null
          && !(readable && table.levelsOf(input.column()).position(input.level()) >= 0)) {
        throw JsonObject.wrong(text, "made of the levels in \"categories\"");
      }
    }
    return value;
  }

  private Variable variable(JsonObject json) {
    String name = json.text("name");
    if (json.get("value") != null) {
      return new Measure(name, arithmetic(json.text("value")), basis(json));
    } else if (json.get("condition") != null) {
      Arithmetic condition = arithmetic(json.text("condition"));
      if (!condition.isCondition()) {
        throw JsonObject.wrong("condition", "a comparison");
      }
      return Factor.of(name, condition);
    } else if (json.get("binned") != null) {
      return Factor.of(
          name,
          arithmetic(json.text("binned")),
          new Bins(json.distinctTexts("levels"), json.numbers("from"), json.numbers("to")));
    } else if (json.get("combines") != null) {
      return combination(json);
    }
    Category category = category(name);
    List<String> order =
        json.get("levels") == null ? category.levels() : json.distinctTexts("levels");
    if (order.size() != category.levels().size()
        || category.index().among(order).size() != order.size()) {
      throw JsonObject.wrong("levels", "those of the category, in some order");
    }
    return Factor.of(category, order);
  }

  private Category category(String name) {
    Category category = categories.get(name);
    if (category == null) {
      throw JsonObject.wrong(name, "one of the categories");
    }
    return category;
  }

  private Factor combination(JsonObject json) {
    List<Category> columns = json.distinctTexts("combines").stream().map(this::category).toList();
    double possible = LevelSource.Combination.possibleKeys(columns);
    double[] keys = json.risingNumbers("keys");
    if (columns.size() < 2
        || keys.length == 0
        || possible > LevelSource.Combination.KEY_LIMIT
        || !Arrays.stream(keys).allMatch(key -> SchemaJson.isWhole(key, (long) possible - 1))) {
      throw JsonObject.wrong("keys", "combinations of the levels of several categories");
    }
    return Factor.of(
        new LevelSource.Combination(
            columns, Arrays.stream(keys).mapToLong(key -> (long) key).toArray()));
  }

  private static @Nullable Basis basis(JsonObject json) {
    if (json.get("knots") != null) {
      double[] knots = json.numbers("knots");
      if (knots.length > FormulaLimits.KNOTS + 2) {
        throw JsonObject.wrong("knots", "at most " + (FormulaLimits.KNOTS + 2));
      }
      double degree = json.get("degree") == null ? Spline.NATURAL : json.number("degree");
      if (!SchemaJson.isWhole(degree, FormulaLimits.SPLINE_DEGREE)) {
        throw JsonObject.wrong("degree", "at most " + FormulaLimits.SPLINE_DEGREE);
      }
      return new Spline(knots, (int) degree);
    } else if (json.get("centers") == null) {
      return null;
    }
    double[] centers = json.numbers("centers");
    double[] scales = json.numbers("scales");
    if (scales.length != centers.length + 1 || !Arrays.stream(scales).allMatch(s -> s > 0)) {
      throw JsonObject.wrong("scales", "above 0, and one more than the centers");
    }
    return new Polynomials(centers, scales, json.flag("orthogonal"));
  }

  private static Interaction term(JsonObject json, List<Variable> variables) {
    double[] positions = json.numbers("variables");
    List<?> references = json.list("firstIsReference");
    List<Part> parts = new ArrayList<>();
    for (double position : positions) {
      if (!SchemaJson.isWhole(position, variables.size() - 1L)) {
        throw JsonObject.wrong("variables", "positions in the formula's variables");
      }
      Variable variable = variables.get((int) position);
      if (references.size() != positions.length
          || !(references.get(parts.size()) instanceof Boolean hasReference)
          || (hasReference && variable instanceof Measure)) {
        throw JsonObject.wrong(
            "firstIsReference", "false, or for a category true, for each variable");
      }
      parts.add(new Part(variable, hasReference));
    }
    if (parts.isEmpty()) {
      throw JsonObject.wrong("variables", "at least one");
    }
    return new Interaction(List.copyOf(parts));
  }
}
