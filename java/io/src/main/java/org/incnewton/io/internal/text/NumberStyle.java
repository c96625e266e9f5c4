package org.incnewton.io.internal.text;

import java.util.Map;

/**
 * How a fitted table wrote its numbers. A model keeps it, so that later tables mean the same.
 *
 * @param amidCommas whether it had a decimal comma although commas separated its cells
 * @param settled whether the other mark is known to separate thousands
 * @param notations by column, for those that are not plain
 */
public record NumberStyle(
    boolean decimalComma, boolean amidCommas, boolean settled, Map<String, Notation> notations) {
  public Notation of(String column) {
    return notations.getOrDefault(column, Notation.PLAIN);
  }
}
