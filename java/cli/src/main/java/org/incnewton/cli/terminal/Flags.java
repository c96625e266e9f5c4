package org.incnewton.cli.terminal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Puts the library's messages in the command's terms. The library names a setting as Java calls it,
 * such as {@code withL2(1)}, and the command's user reads {@code --l2 1}.
 *
 * <p>Users' own text is never rewritten: not where it is in double quotes, nor where it was given
 * to {@link #keep}.
 */
public final class Flags {
  private static final String QUOTED = "\"(?:[^\"\\\\]++|\\\\.)*+\"";
  private static final String CHARACTER = "'\\\\?.'";
  private static final String ARGUMENTS = "(?:" + QUOTED + "|" + CHARACTER + "|[^\"()])*+";

  /** Held apart, so that a run without such a message does not compile them. */
  private static final class Patterns {
    static final Pattern QUOTE_OR_CALL =
        Pattern.compile(
            QUOTED
                + "|(?<![^\\s(])(with[A-Z]\\w*+)(?![=/-]|\\.\\w)"
                + ("(?:\\((?:\\w+\\.of\\((" + ARGUMENTS + ")\\)|(" + ARGUMENTS + "))\\))?"));
    static final Pattern ARGUMENT = Pattern.compile(QUOTED + "|" + CHARACTER + "|[^,\\s]+");
  }

  private final Set<String> usersText = new HashSet<>();

  /** The table. A setting that it lacks has the flag of its own name. */
  private static String flag(String setting, List<String> values) {
    String value = String.join(",", values);
    return switch (setting) {
      case "withCharset" -> option("--encoding", value);
      case "withClusters" -> option("--cluster", value);
      case "withAbsorbed" -> option("--absorb", value);
      case "withDecimalMark" ->
          option("--decimal", value.replace(",", "comma").replace(".", "point"));
      case "withDiagnostics" -> "--gradient-error";
      case "withEstimatedParameter" -> "--delta auto";
      case "withEstimatedScale" -> "--scale auto";
      case "withFixed" -> option("--fix", value);
      case "withFolds", "withCrossValidation" -> option("--cv", value);
      case "withFoldsBy" -> option("--cv-by", value);
      case "withSelection" -> option("--select", constant(value));
      case "withValidation" -> "--validate";
      case "withFormat", "withBackend" -> option(ownName(setting), constant(value));
      case "withFamily", "withLink" -> option(ownName(setting), constant(value));
      case "withIgnored" -> option("--ignore", value);
      case "withIntercept" -> "--no-intercept";
      case "withLeaveOneOut" -> "--cv loo";
      case "withLowerBound" -> option("--lower", String.join("=", values));
      case "withMethod" -> option("--method", constant(value).replace("incremental", "in"));
      case "withMissingDropped" -> value.equals("false") ? "--missing error" : "--missing drop";
      case "withIntervals" -> "--standard-errors";
      case "withMostBytes" -> "--stream";
      case "withNonNegative" -> "--nonnegative";
      case "withPenaltyFactor" -> option("--penalty-factor", String.join("=", values));
      case "withSkippedLines" -> option("--skip", value);
      case "withSteps" -> option("--path", value);
      case "withTolerance" -> option("--tol", value);
      case "withUnseenLevelsIgnored" -> "--unseen-levels ignore";
      case "withUpperBound" -> option("--upper", String.join("=", values));
      default ->
          switch (value) {
            case "true" -> ownName(setting);
            case "false" -> "--no" + ownName(setting).substring(1);
            default -> option(ownName(setting), value);
          };
    };
  }

  /** withHessianBound is --hessian-bound. */
  private static String ownName(String setting) {
    return "-" + setting.substring(4).replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
  }

  /** DataFormat.TABLE is table. */
  private static String constant(String value) {
    return value.substring(value.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The flag and its value, ready to paste into a shell. */
  private static String option(String flag, String value) {
    if (value.isEmpty()) {
      return flag;
    }
    boolean plain = value.matches("[\\w.,=-]+");
    return flag + " " + (plain ? value : "'" + value.replace("'", "'\\''") + "'");
  }

  /** Marks a file's or a column's name as the user's, wherever a message may show it. */
  public void keep(String text) {
    if (text.contains("with") || text.contains("\"")) {
      usersText.add(text);
    }
  }

  /** The message, with flags for the settings that it names. */
  public String rewrite(String message) {
    if (!message.contains("with")) {
      return message;
    }
    BitSet kept = usersPlaces(message);
    StringBuilder result = new StringBuilder();
    Matcher found = Patterns.QUOTE_OR_CALL.matcher(message);
    int done = 0;
    for (int from = 0; found.find(from); ) {
      if (kept.get(found.start())) {
        from = kept.nextClearBit(found.start());
        continue;
      }
      from = found.end();
      if (found.group(1) != null) {
        String arguments = found.group(2) != null ? found.group(2) : found.group(3);
        result.append(message, done, found.start());
        result.append(flag(found.group(1), arguments == null ? List.of() : values(arguments)));
        done = from;
      }
    }
    return result.append(message, done, message.length()).toString();
  }

  /** Where the user's text stands whole, and not as the start of a longer name or of a call. */
  private BitSet usersPlaces(String message) {
    BitSet places = new BitSet();
    for (String text : usersText) {
      for (int at = message.indexOf(text); at >= 0; at = message.indexOf(text, at + 1)) {
        int end = at + text.length();
        char next = end < message.length() ? message.charAt(end) : ' ';
        if (next != '(' && !Character.isLetterOrDigit(next)) {
          places.set(at, end);
        }
      }
    }
    return places;
  }

  private static List<String> values(String arguments) {
    List<String> values = new ArrayList<>();
    for (MatchResult argument : Patterns.ARGUMENT.matcher(arguments).results().toList()) {
      String text = argument.group();
      boolean quoted = text.length() > 1 && (text.startsWith("\"") || text.startsWith("'"));
      values.add(
          quoted ? text.substring(1, text.length() - 1).replaceAll("\\\\([\\\\\"'])", "$1") : text);
    }
    return values;
  }
}
