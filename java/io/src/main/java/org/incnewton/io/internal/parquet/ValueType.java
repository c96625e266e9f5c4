package org.incnewton.io.internal.parquet;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.HalfPrecision;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Dates;
import org.incnewton.io.internal.text.Notation;

/** What a column's stored values mean. Each is decoded to a long, or to a text. */
final class ValueType {
  private enum Meaning {
    DOUBLE,
    FLOAT,
    HALF,
    INTEGER,
    UNSIGNED,
    DECIMAL,
    DATE,
    BOOLEAN,
    TEXT,
    NONE
  }

  /** Plain strings. */
  static final ValueType TEXTS =
      new ValueType(new SchemaElement().setType(Type.BYTE_ARRAY), false, Notation.PLAIN);

  private static final int JULIAN_DAY_OF_1970 = 2_440_588;
  private static final double NANOS_PER_DAY = Dates.SECONDS_PER_DAY * 1e9;
  private static final int INT96_BYTES = 12;
  private static final int MOST_DECIMALS = 400;

  final Type physical;

  /** The bytes of a value; 0 for booleans and for byte arrays of any length. */
  final int width;

  /** Plain, unless the values count some unit of time. */
  final Notation unit;

  private final Meaning meaning;
  private final String logical;
  private final int scale;
  private final double unitsPerDay;
  private final boolean capitalises;
  private final SchemaElement element;

  /** The power of ten that turns a stored duration into the unit that is wanted. */
  private final int shift;

  /** pandas spells its booleans True and False, so its files give the same levels as its CSV. */
  ValueType(SchemaElement element, boolean fromPandas, Notation unit) {
    this(element, fromPandas, unit, 0);
  }

  private ValueType(SchemaElement element, boolean fromPandas, Notation unit, int shift) {
    this.element = element;
    this.unit = unit;
    this.shift = shift;
    physical = element.type;
    capitalises = fromPandas;
    width =
        switch (physical) {
          case INT32, FLOAT -> Integer.BYTES;
          case INT64, DOUBLE -> Long.BYTES;
          case INT96 -> INT96_BYTES;
          case FIXED_LEN_BYTE_ARRAY -> element.type_length;
          default -> 0;
        };
    logical = logicalName(element);
    scale =
        element.isSetLogicalType() && element.logicalType.isSetDECIMAL()
            ? element.logicalType.getDECIMAL().scale
            : element.scale;
    ParquetPart.require(width >= 0 && Math.abs((long) scale) < MOST_DECIMALS);
    unitsPerDay =
        switch (logical) {
          case "TIMESTAMP_MILLIS" -> Dates.SECONDS_PER_DAY * 1e3;
          case "TIMESTAMP_MICROS" -> Dates.SECONDS_PER_DAY * 1e6;
          case "TIMESTAMP_NANOS" -> NANOS_PER_DAY;
          default -> 1;
        };
    meaning = meaning();
  }

  /** The annotation under the names of the older scheme, which files may use alone. */
  private static String logicalName(SchemaElement element) {
    LogicalType type = element.logicalType;
    if (type == null || !type.isSet()) {
      return element.isSetConverted_type() ? element.converted_type.name() : "";
    } else if (type.isSetTIMESTAMP()) {
      return "TIMESTAMP_" + type.getTIMESTAMP().unit.getSetField().name();
    } else if (type.isSetINTEGER()) {
      return type.getINTEGER().isSigned ? "INT_" : "UINT_";
    }
    return type.getSetField().name();
  }

  private Meaning meaning() {
    boolean whole = physical == Type.INT32 || physical == Type.INT64;
    if (logical.equals("DECIMAL")) {
      return Meaning.DECIMAL;
    } else if (physical == Type.INT96 || (whole && (logical.equals("DATE") || unitsPerDay > 1))) {
      return Meaning.DATE;
    }
    return switch (physical) {
      case DOUBLE -> Meaning.DOUBLE;
      case FLOAT -> Meaning.FLOAT;
      case BOOLEAN -> Meaning.BOOLEAN;
      case INT32, INT64 ->
          logical.startsWith("TIME")
              ? Meaning.NONE
              : logical.startsWith("UINT") ? Meaning.UNSIGNED : Meaning.INTEGER;
      case BYTE_ARRAY ->
          List.of("", "STRING", "UTF8", "ENUM", "JSON").contains(logical)
              ? Meaning.TEXT
              : Meaning.NONE;
      default ->
          logical.equals("FLOAT16") && width == Short.BYTES
              ? Meaning.HALF
              : logical.equals("UUID") ? Meaning.TEXT : Meaning.NONE;
    };
  }

  /** The same values counted in another unit, or null if they cannot be. */
  @Nullable
  ValueType in(Notation wanted) {
    if (wanted.equals(unit)) {
      return this;
    }
    int from = Notation.DURATIONS.indexOf(unit);
    int to = Notation.DURATIONS.indexOf(wanted);
    return from < 0 || to < 0 ? null : new ValueType(element, capitalises, wanted, 3 * (to - from));
  }

  boolean isWhole() {
    return meaning == Meaning.INTEGER || meaning == Meaning.UNSIGNED;
  }

  /** Whether it is the type that writers give a column in which they found only nulls. */
  boolean isNull() {
    return logical.equals("UNKNOWN");
  }

  /** Why such values cannot be read; empty if they can. */
  String problem() {
    if (meaning != Meaning.NONE) {
      return "";
    }
    return logical.isEmpty() ? "raw bytes" : "values of type " + logical;
  }

  Stored stored() {
    return switch (meaning) {
      case DATE -> Stored.DATES;
      case BOOLEAN, TEXT, NONE -> Stored.WRITTEN;
      default -> Stored.NUMBERS;
    };
  }

  boolean isText() {
    return meaning == Meaning.TEXT;
  }

  /** Whether a value is stored as bytes, rather than as a word of 32 or 64 bits. */
  boolean isBytes() {
    return physical == Type.BYTE_ARRAY
        || physical == Type.FIXED_LEN_BYTE_ARRAY
        || physical == Type.INT96;
  }

  /** Decodes a value that is stored as bytes: to a text, or to the bits of its double. */
  void decode(byte[] bytes, int from, int length, ValueSlice out, int index) {
    if (meaning == Meaning.TEXT) {
      out.texts[index] =
          width > 0
              ? HexFormat.of().formatHex(bytes, from, from + length)
              : new String(bytes, from, length, StandardCharsets.UTF_8);
      return;
    }
    ByteBuffer value = ByteBuffer.wrap(bytes, from, length).order(ByteOrder.LITTLE_ENDIAN);
    double number =
        switch (meaning) {
          case HALF -> HalfPrecision.value(value.getShort());
          case DATE -> value.getLong() / NANOS_PER_DAY + (value.getInt() - JULIAN_DAY_OF_1970);
          default -> new BigDecimal(new BigInteger(bytes, from, length), scale).doubleValue();
        };
    out.words[index] = Double.doubleToRawLongBits(number);
  }

  /** Whether the words are the bits of doubles already. */
  boolean holdsDoubles() {
    return meaning == Meaning.DOUBLE || (isBytes() && !isText());
  }

  double number(long word) {
    if (holdsDoubles()) {
      return Double.longBitsToDouble(word);
    }
    return switch (meaning) {
      case FLOAT -> Float.intBitsToFloat((int) word);
      case UNSIGNED ->
          width == Integer.BYTES ? (double) (word & 0xffff_ffffL) : word + (word < 0 ? 0x1p64 : 0);
      case DECIMAL -> BigDecimal.valueOf(word, scale).doubleValue();
      case DATE -> word / unitsPerDay;
      default -> shift == 0 ? (double) word : BigDecimal.valueOf(word, -shift).doubleValue();
    };
  }

  /**
   * The value as a CSV file would have it. Whole numbers keep every digit, since they may be IDs.
   */
  String text(long word) {
    double number = number(word);
    if (!Double.isFinite(number)) {
      return Double.isNaN(number) ? "" : Double.toString(number);
    }
    return switch (meaning) {
      case BOOLEAN -> capitalises ? (word == 0 ? "False" : "True") : Boolean.toString(word != 0);
      case INTEGER ->
          shift == 0
              ? Long.toString(word)
              : BigDecimal.valueOf(word, -shift).stripTrailingZeros().toPlainString();
      case UNSIGNED ->
          width == Integer.BYTES
              ? Integer.toUnsignedString((int) word)
              : Long.toUnsignedString(word);
      case DATE -> Dates.format(number);
      case FLOAT -> Wording.plain(Double.parseDouble(Float.toString((float) number)));
      default -> Wording.plain(number);
    };
  }
}
