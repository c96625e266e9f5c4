package org.incnewton.io.internal.model;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;

/** Builds the values of one JSON text, and keeps count of the memory that they take. */
final class JsonValues {
  /** Three doubles, since an array is copied as it grows. */
  private static final int BYTES_PER_NUMBER = 24;

  /** With the sets and lists that a model makes of its texts. */
  private static final int BYTES_PER_OBJECT = 128;

  private final JsonParser json;
  private final long heap = Runtime.getRuntime().maxMemory();
  private long bytes;

  JsonValues(JsonParser json) {
    this.json = json;
  }

  private void take(long more) {
    bytes += more;
    if (bytes > heap / 3 * 2) {
      throw new InvalidInputException(
          "it needs more than the limit of two thirds of a heap of "
              + (heap >> 20)
              + " MB; allow more with -Xmx in JAVA_OPTS");
    }
  }

  private String text() throws IOException {
    try {
      take(2L * json.getText().length());
      return json.getText();
    } catch (StreamConstraintsException tooLong) {
      throw new InvalidInputException("a text in it is longer than " + Limits.describeLineLimit());
    }
  }

  Object read() throws IOException {
    take(BYTES_PER_OBJECT);
    JsonToken token = json.currentToken();
    if (token == JsonToken.START_OBJECT) {
      Map<String, Object> map = new LinkedHashMap<>();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        take(BYTES_PER_OBJECT + 2L * name.length());
        json.nextToken();
        map.put(name, read());
      }
      return map;
    } else if (token == JsonToken.START_ARRAY) {
      return readArray();
    } else if (token == JsonToken.VALUE_STRING) {
      return text();
    } else if (token != null && token.isBoolean()) {
      return json.getBooleanValue();
    } else if (isNumber(token)) {
      return number();
    }
    throw new JsonParseException(json, "no value");
  }

  private Object readArray() throws IOException {
    double[] numbers = new double[8];
    int count = 0;
    while (isNumber(json.nextToken())) {
      if (count == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * count);
      }
      numbers[count++] = number();
    }
    if (count > 0 && json.currentToken() == JsonToken.END_ARRAY) {
      return Arrays.copyOf(numbers, count);
    }
    take((long) BYTES_PER_NUMBER * count);
    List<Object> list = new ArrayList<>(Arrays.stream(numbers, 0, count).boxed().toList());
    for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken()) {
      list.add(read());
    }
    return list;
  }

  private static boolean isNumber(@Nullable JsonToken token) {
    return token != null && (token.isNumeric() || token == JsonToken.VALUE_NULL);
  }

  private double number() throws IOException {
    take(BYTES_PER_NUMBER);
    return json.currentToken() == JsonToken.VALUE_NULL ? Double.NaN : json.getDoubleValue();
  }
}
