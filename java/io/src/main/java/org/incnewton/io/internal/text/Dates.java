package org.incnewton.io.internal.text;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates, with or without a time of day, as days since 1970. A time with no zone is in UTC. */
public final class Dates {
  public static final int SECONDS_PER_DAY = 86_400;

  private static final String TIME =
      "(?:[T ](?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d(?:\\.\\d{1,9})?))?"
          + "(?: ?(?<half>[AaPp])[Mm])? ?(?<zone>Z|UTC|[-+]\\d\\d(?::?\\d\\d)?)?)?";
  private static final String WORD = "(?<month>[A-Za-z]{3,9})\\.?";
  private static final String YEAR = "(?<year>[12]\\d{3})";

  /** The spellings whose day and month cannot be mistaken for each other. */
  private static final List<Pattern> PLAIN =
      List.of(
          Pattern.compile("(?<year>\\d{4})-(?<month>\\d\\d)-(?<day>\\d\\d)" + TIME),
          Pattern.compile(YEAR + "([-/.])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)" + TIME),
          Pattern.compile("(?<day>\\d\\d?)\\.(?<month>\\d\\d?)\\." + YEAR + TIME),
          Pattern.compile("(?<day>\\d\\d?)[- ]" + WORD + "[- ]" + YEAR + TIME),
          Pattern.compile(WORD + " (?<day>\\d\\d?),? " + YEAR + TIME));

  private static final Pattern DAY_FIRST =
      Pattern.compile("(?<day>\\d\\d?)([-/])(?<month>\\d\\d?)\\2" + YEAR + TIME);
  private static final Pattern MONTH_FIRST =
      Pattern.compile("(?<month>\\d\\d?)([-/])(?<day>\\d\\d?)\\2" + YEAR + TIME);

  private Dates() {}

  /** NaN for what is no date, and for one such as 01/02/2024. */
  static double parse(String cell) {
    for (Pattern spelling : PLAIN) {
      Matcher parts = spelling.matcher(cell);
      if (parts.matches()) {
        return days(parts);
      }
    }
    return Double.NaN;
  }

  /** A date such as 01/02/2024, or NaN. */
  static double parse(String cell, boolean dayFirst) {
    Matcher parts = (dayFirst ? DAY_FIRST : MONTH_FIRST).matcher(cell);
    return parts.matches() ? days(parts) : Double.NaN;
  }

  static boolean isDate(String cell) {
    return cell.length() >= "1/2/2024".length()
        && !(Double.isNaN(parse(cell))
            && Double.isNaN(parse(cell, true))
            && Double.isNaN(parse(cell, false)));
  }

  private static double days(Matcher parts) {
    try {
      int year = Integer.parseInt(parts.group("year"));
      int day = Integer.parseInt(parts.group("day"));
      long days = LocalDate.of(year, month(parts.group("month")), day).toEpochDay();
      return parts.group("hour") == null
          ? days
          : (days * SECONDS_PER_DAY + seconds(parts)) / SECONDS_PER_DAY;
    } catch (DateTimeException noSuchDate) {
      return Double.NaN;
    }
  }

  private static int month(String text) {
    for (Month month : Month.values()) {
      if (month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
        return month.getValue();
      }
    }
    return Character.isDigit(text.charAt(0)) ? Integer.parseInt(text) : 0;
  }

  private static double seconds(Matcher parts) {
    int hour = Integer.parseInt(parts.group("hour"));
    if (parts.group("half") != null) {
      hour = hour % 12 + (parts.group("half").equalsIgnoreCase("p") ? 12 : 0);
    }
    int whole = LocalTime.of(hour, Integer.parseInt(parts.group("minute"))).toSecondOfDay();
    String zone = parts.group("zone");
    whole -= zone == null || zone.equals("UTC") ? 0 : ZoneOffset.of(zone).getTotalSeconds();
    return whole + Double.parseDouble(Objects.requireNonNullElse(parts.group("second"), "0"));
  }

  /** The ISO spelling, to the millisecond, with no time if it is midnight. */
  public static String format(double days) {
    long millis = Math.round(days * SECONDS_PER_DAY * 1000);
    LocalDateTime moment =
        LocalDateTime.ofEpochSecond(
            Math.floorDiv(millis, 1000), Math.floorMod(millis, 1000) * 1_000_000, ZoneOffset.UTC);
    LocalTime time = moment.toLocalTime();
    return moment.toLocalDate()
        + (time.equals(LocalTime.MIDNIGHT)
            ? ""
            : " " + DateTimeFormatter.ISO_LOCAL_TIME.format(time));
  }
}
