package org.incnewton.cli.solver;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.cli.terminal.Words;
import org.jspecify.annotations.Nullable;

/** Reads lists such as {@code a=1,attack[Brazil,1970]=0.5}, which give unknowns their values. */
public final class NamedValues {
  private static final String NUMBER = "[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?";

  private NamedValues() {}

  /** In the order given. A name alone has its value in {@code known}, if it is there. */
  public static Map<String, Double> parse(
      String flag, List<String> lists, Map<String, Double> known) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (String entry : entries(lists)) {
      String name = name(entry);
      Double value = hasValue(entry) ? number(entry.substring(sign(entry) + 1)) : known.get(name);
      if (name.isEmpty() || value == null) {
        throw new InvalidInputException(
            flag + " takes NAME=NUMBER, such as b1=500,b2=1e-4, but has " + Words.quote(entry));
      }
      if (values.put(name, value) != null) {
        throw new InvalidInputException(flag + " gives " + Words.quote(name) + " twice");
      }
    }
    return values;
  }

  /** The lists' entries. A comma in square brackets is part of a name. */
  public static List<String> entries(List<String> lists) {
    List<String> entries = new ArrayList<>();
    for (String list : lists) {
      int depth = 0;
      int start = 0;
      for (int at = 0; at < list.length(); at++) {
        char next = list.charAt(at);
        depth = Math.max(0, depth + (next == '[' ? 1 : next == ']' ? -1 : 0));
        if (next == ',' && depth == 0) {
          entries.add(list.substring(start, at));
          start = at + 1;
        }
      }
      if (start < list.length() || start == 0) {
        entries.add(list.substring(start));
      }
    }
    return entries;
  }

  public static boolean hasValue(String entry) {
    return sign(entry) >= 0;
  }

  public static String name(String entry) {
    return (hasValue(entry) ? entry.substring(0, sign(entry)) : entry).strip().replace("`", "");
  }

  /** Where the equals sign is that follows the name, or −1. */
  private static int sign(String entry) {
    int sign = entry.lastIndexOf('=');
    return sign > entry.lastIndexOf(']') ? sign : -1;
  }

  static @Nullable Double number(String text) {
    String plain = text.strip().replace('−', '-');
    return plain.matches(NUMBER) ? Double.valueOf(plain) : null;
  }
}
