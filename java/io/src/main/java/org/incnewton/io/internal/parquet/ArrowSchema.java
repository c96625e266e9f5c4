package org.incnewton.io.internal.parquet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.function.UnaryOperator;
import org.incnewton.io.internal.text.Notation;

/**
 * Finds the categories and durations in the Arrow schema that pandas, pyarrow and Polars store
 * beside the data. Parquet has no type for either, and its own dictionaries say nothing, since
 * writers use them for any column with repeats. The schema is a FlatBuffer; the numbers below are
 * those of Arrow's Schema.fbs.
 */
final class ArrowSchema {
  private static final int MESSAGE_HEADER = 2;
  private static final int SCHEMA_FIELDS = 1;
  private static final int FIELD_NAME = 0;
  private static final int FIELD_KIND = 2;
  private static final int FIELD_TYPE = 3;
  private static final int FIELD_DICTIONARY = 4;
  private static final int FIELD_CHILDREN = 5;
  private static final int STRUCT = 13;
  private static final int DURATION = 18;
  private static final int DURATION_UNIT = 0;
  private static final int DEFAULT_UNIT = 1;

  private final ByteBuffer bytes;
  private final Annotations found;

  /** Offsets can make many fields share their children, so the bytes bound the walk. */
  private int fieldsLeft;

  private ArrowSchema(byte[] message, Annotations found) {
    bytes = ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN);
    this.found = found;
    fieldsLeft = message.length / Integer.BYTES;
  }

  static void read(String base64, Annotations found) {
    new ArrowSchema(Base64.getDecoder().decode(base64), found).read();
  }

  private void read() {
    // The message follows its length, and since Arrow 0.15 a marker before that.
    int message = follow(bytes.getInt(0) == -1 ? 2 * Integer.BYTES : Integer.BYTES);
    readFields(slot(follow(slot(message, MESSAGE_HEADER)), SCHEMA_FIELDS), own -> own, 0);
  }

  /** {@code naming} gives a field's column from its own name. */
  private void readFields(int slot, UnaryOperator<String> naming, int depth) {
    int fields = slot < 0 ? 0 : follow(slot);
    for (int k = 1; slot >= 0 && k <= bytes.getInt(fields); k++) {
      ParquetPart.require(fieldsLeft-- > 0 && depth < ParquetSchema.MOST_DEPTH);
      int field = follow(fields + k * Integer.BYTES);
      String name = naming.apply(text(slot(field, FIELD_NAME)));
      int kind = slot(field, FIELD_KIND) < 0 ? 0 : bytes.get(slot(field, FIELD_KIND));
      if (slot(field, FIELD_DICTIONARY) >= 0) {
        found.categories.add(name);
      }
      if (kind == DURATION) {
        int unit = slot(follow(slot(field, FIELD_TYPE)), DURATION_UNIT);
        found.units.put(
            name, Notation.DURATIONS.get(unit < 0 ? DEFAULT_UNIT : bytes.getShort(unit)));
      }
      readFields(
          slot(field, FIELD_CHILDREN), own -> kind == STRUCT ? name + "." + own : name, depth + 1);
    }
  }

  private String text(int slot) {
    if (slot < 0) {
      return "";
    }
    int text = follow(slot);
    return new String(
        bytes.array(), text + Integer.BYTES, bytes.getInt(text), StandardCharsets.UTF_8);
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
