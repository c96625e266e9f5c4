package org.incnewton.internal.data;

import java.util.function.IntUnaryOperator;
import org.incnewton.InvalidInputException;

/** Checks on what callers pass in. */
public final class Checks {
  private static final int LONGEST_NAME = 60;

  private Checks() {}

  public static void sameCount(String what, int count, String other, int expected) {
    if (count != expected) {
      throw new InvalidInputException(
          "there are " + count + " " + what + " but " + expected + " " + other);
    }
  }

  /** The length that all rows share. */
  public static int commonLength(int rows, IntUnaryOperator length) {
    int columns = rows == 0 ? 0 : length.applyAsInt(0);
    for (int row = 1; row < rows; row++) {
      if (length.applyAsInt(row) != columns) {
        throw InvalidInputException.inRow(
            row, "it has " + length.applyAsInt(row) + " columns, but the first has " + columns);
      }
    }
    return columns;
  }

  public static double[] finite(String what, double[] values) {
    for (int row = 0; row < values.length; row++) {
      if (!Double.isFinite(values[row])) {
        throw InvalidInputException.inRow(row, "the " + what + " is " + values[row]);
      }
    }
    return values;
  }

  public static double[] weights(double[] weights, int rows) {
    sameCount("weights", weights.length, "rows", rows);
    finite("weight", weights);
    for (int row = 0; row < rows; row++) {
      if (weights[row] < 0) {
        throw InvalidInputException.inRow(
            row, "the weight is negative (" + plain(weights[row]) + ")");
      }
    }
    return weights;
  }

  public static double notNegative(String what, double value) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw new InvalidInputException(what + " must be finite and at least 0, but is " + value);
    }
    return value;
  }

  public static double positive(String what, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new InvalidInputException(what + " must be finite and above 0, but is " + value);
    }
    return value;
  }

  public static double fraction(String what, double value) {
    if (!(value > 0 && value < 1)) {
      throw new InvalidInputException(what + " must be above 0 and below 1, but is " + value);
    }
    return value;
  }

  public static int atLeast(String what, int value, int least) {
    if (value < least) {
      throw new InvalidInputException(what + " must be at least " + least + ", but is " + value);
    }
    return value;
  }

  /** A name that the caller gave, in quotes and cut short if it is long. */
  public static String quoted(String name) {
    String shown = name.length() > LONGEST_NAME ? name.substring(0, LONGEST_NAME) + "..." : name;
    return '"' + shown.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** A number as people write it: 3, not 3.0. */
  public static String plain(double value) {
    return value == (long) value ? Long.toString((long) value) : Double.toString(value);
  }
}
