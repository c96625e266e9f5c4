package org.incnewton.io.internal.model;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;

/**
 * JSON as plain Java values: maps, lists, strings, booleans, numbers and {@code double[]}. It uses
 * Jackson's streaming layer alone, because data binding would double a small command's run time.
 */
public final class Json {
  private static final int DEEPEST_NESTING = 64;
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(DEEPEST_NESTING)
                  .maxStringLength(Limits.lineBytes())
                  .build())
          .build();

  private Json() {}

  /** Writes a value and a line end. Doubles keep every bit; NaN and the infinities become null. */
  public static void write(Object value, Writer out) throws IOException {
    try (JsonGenerator json = FACTORY.createGenerator(out)) {
      Separators separators =
          Separators.createDefaultInstance()
              .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
              .withArrayValueSpacing(Separators.Spacing.AFTER);
      json.setPrettyPrinter(
          new DefaultPrettyPrinter(separators.withArrayEmptySeparator(""))
              .withArrayIndenter(DefaultPrettyPrinter.NopIndenter.instance)
              .withObjectIndenter(new DefaultIndenter("  ", "\n")));
      write(value, json);
      json.writeRaw('\n');
    }
  }

  private static void write(@Nullable Object value, JsonGenerator json) throws IOException {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        json.writeFieldName(String.valueOf(entry.getKey()));
        write(entry.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object element : list) {
        write(element, json);
      }
      json.writeEndArray();
    } else if (value instanceof Object[] array) {
      write(Arrays.asList(array), json);
    } else if (value instanceof double[] numbers) {
      json.writeStartArray();
      for (double number : numbers) {
        writeNumber(number, json);
      }
      json.writeEndArray();
    } else if (value instanceof long[] numbers) {
      json.writeArray(numbers, 0, numbers.length);
    } else if (value instanceof Double number) {
      writeNumber(number, json);
    } else if (value instanceof String || value instanceof Number || value instanceof Boolean) {
      json.writeObject(value);
    } else {
      throw new IllegalArgumentException("JSON cannot hold a " + value.getClass().getName());
    }
  }

  private static void writeNumber(double number, JsonGenerator json) throws IOException {
    if (Double.isFinite(number)) {
      json.writeNumber(number);
    } else {
      json.writeNull();
    }
  }

  /**
   * Reads one value. Every number is a Double, null is NaN, and an array that begins with either is
   * a {@code double[]} unless it goes on with something else.
   *
   * @throws com.fasterxml.jackson.core.JacksonException if the text is not JSON
   * @throws InvalidInputException as soon as it is plain that the value would crowd the heap
   */
  public static Object read(InputStream in) throws IOException {
    try (JsonParser json = FACTORY.createParser(in)) {
      json.nextToken();
      Object value = new JsonValues(json).read();
      if (json.nextToken() != null) {
        throw new JsonParseException(json, "text after the end");
      }
      return value;
    }
  }
}
