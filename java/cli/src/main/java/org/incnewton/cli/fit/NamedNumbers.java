package org.incnewton.cli.fit;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.cli.terminal.Words;

/** Lists such as {@code age=0,plan=plus=2}. A name may hold commas and equals signs of its own. */
final class NamedNumbers {
  private static final int MOST_SHOWN = 20;

  private NamedNumbers() {}

  static Map<String, Double> parse(String option, List<String> lists) {
    return parse(option, lists, "COLUMN=NUMBER, such as age=0,price=2");
  }

  /** A refusal describes the list as {@code form}. */
  static Map<String, Double> parse(String option, List<String> lists, String form) {
    Map<String, Double> numbers = new LinkedHashMap<>();
    for (String list : lists) {
      Matcher end =
          Pattern.compile(
                  "(?i)= *([+-]?)(?:inf(?:inity)?|((?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?)) *(?:,|$)")
              .matcher(list.replace('−', '-'));
      int from = 0;
      do {
        boolean found = end.find();
        String name = found ? list.substring(from, end.start()).strip() : "";
        Usage.require(
            !name.isEmpty(),
            option + " takes " + form + ", but has " + Words.quote(list.substring(from)));
        double value =
            Double.parseDouble(end.group(1) + (end.group(2) == null ? "Infinity" : end.group(2)));
        Usage.require(
            numbers.put(name, value) == null, option + " gives " + Words.quote(name) + " twice");
        from = end.end();
      } while (from < list.length());
    }
    return numbers;
  }

  /** Such as "age >= 0, price >= 1". */
  static String show(Map<String, Double> numbers, String relation) {
    int more = numbers.size() - MOST_SHOWN;
    return numbers.entrySet().stream()
        .limit(MOST_SHOWN)
        .map(one -> one.getKey() + relation + TextTable.number(one.getValue(), 6))
        .collect(Collectors.joining(", ", "", more > 0 ? " and " + more + " more" : ""));
  }
}
