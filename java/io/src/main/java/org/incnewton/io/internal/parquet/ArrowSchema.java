package org.incnewton.io.internal.parquet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashSet;
import java.util.Set;

/**
 * Finds the categories in the Arrow schema that pandas, pyarrow and Polars store beside the data.
 * Parquet's own dictionaries say nothing, since writers use them for any column with repeats. The
 * schema is a FlatBuffer, of which three fields are needed.
 */
final class ArrowSchema {
  private static final int MESSAGE_HEADER = 2;
  private static final int SCHEMA_FIELDS = 1;
  private static final int FIELD_NAME = 0;
  private static final int FIELD_DICTIONARY = 4;

  private final ByteBuffer bytes;

  private ArrowSchema(byte[] message) {
    bytes = ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The names of the top-level fields whose type is a dictionary. */
  static Set<String> dictionaryFields(String base64) {
    return new ArrowSchema(Base64.getDecoder().decode(base64)).dictionaryFields();
  }

  private Set<String> dictionaryFields() {
    // The message follows its length, and since Arrow 0.15 a marker before that.
    int message = follow(bytes.getInt(0) == -1 ? 2 * Integer.BYTES : Integer.BYTES);
    int fields = follow(slot(follow(slot(message, MESSAGE_HEADER)), SCHEMA_FIELDS));
    Set<String> names = new HashSet<>();
    for (int k = 1; k <= bytes.getInt(fields); k++) {
      int field = follow(fields + k * Integer.BYTES);
      if (slot(field, FIELD_DICTIONARY) >= 0 && slot(field, FIELD_NAME) >= 0) {
        int name = follow(slot(field, FIELD_NAME));
        names.add(
            new String(
                bytes.array(), name + Integer.BYTES, bytes.getInt(name), StandardCharsets.UTF_8));
      }
    }
    return names;
  }

  private int follow(int offset) {
    return offset + bytes.getInt(offset);
  }

  /** Where a table keeps a field, or -1 if it has none. */
  private int slot(int table, int field) {
    int offsets = table - bytes.getInt(table);
    int entry = (2 + field) * Short.BYTES;
    int offset = entry < bytes.getChar(offsets) ? bytes.getChar(offsets + entry) : 0;
    return offset == 0 ? -1 : table + offset;
  }
}
