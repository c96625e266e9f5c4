package org.incnewton.cli.results;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.core.util.Separators.Spacing;
import java.io.IOException;
import java.io.Writer;
import java.lang.reflect.Array;
import java.util.Map;
import org.incnewton.cli.terminal.Words;
import org.jspecify.annotations.Nullable;

/** Prints {@code --json}: a line for each field, and nothing that a terminal would obey. */
final class JsonPrinter {
  /** An object too large to hold, whose fields are made as they are printed. */
  interface Fields extends Iterable<Map.Entry<String, Object>> {}

  private final JsonGenerator json;

  private JsonPrinter(JsonGenerator json) {
    this.json = json;
  }

  static void print(Map<String, Object> fields, Writer out) throws IOException {
    Separators spaced =
        new Separators()
            .withArrayEmptySeparator("")
            .withArrayValueSpacing(Spacing.AFTER)
            .withObjectFieldValueSpacing(Spacing.AFTER);
    DefaultPrettyPrinter layout = new DefaultPrettyPrinter(spaced);
    layout.indentArraysWith(null);
    layout.indentObjectsWith(new DefaultIndenter("  ", "\n"));
    JsonFactory factory =
        JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .build();
    try (JsonGenerator json = factory.createGenerator(out)) {
      new JsonPrinter(json.setPrettyPrinter(layout).setCharacterEscapes(new Escapes())).put(fields);
      json.writeRaw('\n');
    }
  }

  private void put(Object value) throws IOException {
    if (value instanceof Map<?, ?> object) {
      putObject(object.entrySet());
    } else if (value instanceof Fields object) {
      putObject(object);
    } else if (value instanceof Iterable<?> elements) {
      json.writeStartArray();
      for (Object element : elements) {
        put(element);
      }
      json.writeEndArray();
    } else if (value.getClass().isArray()) {
      json.writeStartArray();
      for (int k = 0; k < Array.getLength(value); k++) {
        put(Array.get(value, k));
      }
      json.writeEndArray();
    } else {
      json.writeObject(value instanceof Double number && !Double.isFinite(number) ? null : value);
    }
  }

  private void putObject(Iterable<? extends Map.Entry<?, ?>> fields) throws IOException {
    json.writeStartObject();
    for (Map.Entry<?, ?> field : fields) {
      json.writeFieldName(field.getKey().toString());
      put(field.getValue());
    }
    json.writeEndObject();
  }

  private static final class Escapes extends CharacterEscapes {
    private static final long serialVersionUID = 1;

    @Override
    public int[] getEscapeCodesForAscii() {
      return standardAsciiEscapesForJSON();
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int c) {
      return Words.isCommand(c) ? new SerializedString("\\u%04X".formatted(c)) : null;
    }
  }
}
