package org.incnewton.io.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;

/** Checked access to an object from {@link Json#read}. A wrong field is refused by name. */
public final class JsonObject {
  private final Map<?, ?> fields;

  private JsonObject(Map<?, ?> fields) {
    this.fields = fields;
  }

  /** The value as an object; {@code name} is for the message if it is none. */
  public static JsonObject of(@Nullable Object value, String name) {
    if (value instanceof Map<?, ?> map) {
      return new JsonObject(map);
    }
    throw wrong(name, "an object");
  }

  /** The error for a field that is not what it {@code should} be. */
  public static InvalidInputException wrong(String name, String should) {
    return new InvalidInputException(Wording.quote(name) + " should be " + should);
  }

  public List<String> names() {
    return fields.keySet().stream().map(String::valueOf).toList();
  }

  public @Nullable Object get(String name) {
    return fields.get(name);
  }

  public JsonObject object(String name) {
    return of(get(name), name);
  }

  public String text(String name) {
    if (get(name) instanceof String text) {
      return text;
    }
    throw wrong(name, "a text");
  }

  public @Nullable String optionalText(String name) {
    return get(name) == null ? null : text(name);
  }

  public boolean flag(String name) {
    if (get(name) instanceof Boolean flag) {
      return flag;
    }
    throw wrong(name, "true or false");
  }

  public double number(String name) {
    if (get(name) instanceof Number number && Double.isFinite(number.doubleValue())) {
      return number.doubleValue();
    }
    throw wrong(name, "a finite number");
  }

  public List<?> list(String name) {
    if (get(name) instanceof List<?> list) {
      return list;
    }
    throw wrong(name, "a list");
  }

  public List<String> distinctTexts(String name) {
    List<String> texts = new ArrayList<>();
    for (Object element : list(name)) {
      if (!(element instanceof String text)) {
        throw wrong(name, "a list of texts");
      }
      texts.add(text);
    }
    if (new HashSet<>(texts).size() < texts.size()) {
      throw wrong(name, "without repeats");
    }
    return List.copyOf(texts);
  }

  public double[] numbers(String name) {
    return numbers(get(name), name);
  }

  private static double[] numbers(@Nullable Object value, String name) {
    if (value instanceof List<?> list && list.isEmpty()) {
      return new double[0];
    }
    if (value instanceof double[] numbers && Arrays.stream(numbers).allMatch(Double::isFinite)) {
      return numbers;
    }
    throw wrong(name, "a list of finite numbers");
  }

  public double[] risingNumbers(String name) {
    double[] numbers = numbers(name);
    for (int i = 1; i < numbers.length; i++) {
      if (numbers[i] <= numbers[i - 1]) {
        throw wrong(name, "in rising order");
      }
    }
    return numbers;
  }

  public double[][] matrix(String name) {
    return list(name).stream().map(row -> numbers(row, name)).toArray(double[][]::new);
  }
}
