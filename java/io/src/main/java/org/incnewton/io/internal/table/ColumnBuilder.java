package org.incnewton.io.internal.table;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.DoubleBuffer;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.MemoryTable.Column;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Cells;

/** Collects Java objects as a column, whose kind is that of the first value that is not null. */
public final class ColumnBuilder {
  /** The level for a text with nothing in it, which in a file would be a missing value. */
  public static final String EMPTY = "(empty)";

  private static final double LARGEST_EXACT = 0x1p53;
  private static final double SECONDS_A_DAY = 86_400;

  private final String name;
  private @Nullable Stored kind;
  private int rows;
  private double[] numbers = new double[16];

  /** By row, the whole numbers that a double cannot hold, such as long IDs. */
  private final Map<Integer, String> digits = new HashMap<>();

  private final List<String> texts = new ArrayList<>();
  private final Map<String, String> sharedTexts = new HashMap<>();

  public ColumnBuilder(String name) {
    this.name = name;
  }

  /** A value that is no number, as a level. */
  public static String text(Object value) {
    String text = value.toString();
    for (int i = 0; i < text.length(); i++) {
      if (!Cells.isPadding(text.charAt(i))) {
        return text;
      }
    }
    return EMPTY;
  }

  /** Whether it is a whole number of a type that holds more digits than a double does. */
  public static boolean mayBeLongId(Object value) {
    return value instanceof Long
        || value instanceof BigInteger
        || (value instanceof BigDecimal decimal && decimal.scale() == 0);
  }

  /** Refuses a value of another kind than the earlier ones. */
  public void check(@Nullable Object value) {
    if (value != null && kind != null && kindOf(value) != kind) {
      String earlier =
          kind == Stored.NUMBERS ? "numbers" : kind == Stored.DATES ? "dates" : "texts";
      throw new InvalidInputException(
          "row "
              + (rows + 1)
              + ", column "
              + Wording.quote(name)
              + ": "
              + Wording.quote(value.toString())
              + " is a "
              + value.getClass().getSimpleName()
              + ", but the earlier rows hold "
              + earlier);
    }
  }

  /** Adds a value that has been {@link #check checked}. */
  public void add(@Nullable Object value) {
    if (kind == null && value != null) {
      kind = kindOf(value);
    }
    if (kind != Stored.CATEGORIES) {
      if (rows == numbers.length) {
        numbers = Arrays.copyOf(numbers, Math.addExact(rows, rows / 2));
      }
      numbers[rows] = value == null ? Double.NaN : number(value);
    } else {
      while (texts.size() < rows) {
        texts.add("");
      }
      texts.add(value == null ? "" : sharedTexts.computeIfAbsent(text(value), text -> text));
    }
    rows++;
  }

  private static Stored kindOf(Object value) {
    if (value instanceof Number) {
      return Stored.NUMBERS;
    }
    return instant(value) != null ? Stored.DATES : Stored.CATEGORIES;
  }

  private double number(Object value) {
    Instant instant = instant(value);
    if (instant != null) {
      return (instant.getEpochSecond() + instant.getNano() / 1e9) / SECONDS_A_DAY;
    }
    double number = ((Number) value).doubleValue();
    if (mayBeLongId(value) && Math.abs(number) >= LARGEST_EXACT) {
      digits.put(rows, value.toString());
    }
    return number;
  }

  /** A date or a time without a zone counts as UTC, whatever this machine's zone. */
  private static @Nullable Instant instant(Object value) {
    if (value instanceof Number || value instanceof String) {
      return null;
    } else if (value instanceof java.sql.Date date) {
      return instant(date.toLocalDate());
    } else if (value instanceof Timestamp time) {
      return instant(time.toLocalDateTime());
    } else if (value instanceof LocalDate date) {
      return instant(date.atStartOfDay());
    } else if (value instanceof LocalDateTime time) {
      return time.toInstant(ZoneOffset.UTC);
    } else if (value instanceof OffsetDateTime time) {
      return time.toInstant();
    } else if (value instanceof ZonedDateTime time) {
      return time.toInstant();
    }
    return value instanceof Instant time ? time : null;
  }

  /** The values so far. Those that are added later do not change it. */
  public Column build() {
    if (kind == Stored.CATEGORIES) {
      return Column.ofTexts(name, List.copyOf(texts));
    }
    DoubleBuffer values = DoubleBuffer.wrap(numbers, 0, rows);
    return new Column(name, kind == null ? Stored.NUMBERS : kind, values, null, Map.copyOf(digits));
  }
}
