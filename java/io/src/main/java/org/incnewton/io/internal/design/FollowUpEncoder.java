package org.incnewton.io.internal.design;

import java.util.Arrays;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.formula.Arithmetic;
import org.incnewton.io.internal.formula.Surv;

/** Gives a formula's rows the events, start times and strata that its {@link Surv} names. */
final class FollowUpEncoder {
  private final Surv survival;
  private final boolean predicting;
  private final int[] levelCounts;

  FollowUpEncoder(Surv survival, TableSchema table, boolean predicting) {
    this.survival = survival;
    this.predicting = predicting;
    levelCounts = survival.strata().stream().mapToInt(name -> levelsOf(name, table)).toArray();
    if (Arrays.stream(levelCounts).asDoubleStream().reduce(1, (a, b) -> a * b)
        > Integer.MAX_VALUE) {
      throw new InvalidInputException(
          "the levels of "
              + Wording.list(survival.strata())
              + " combine in more than the limit of "
              + Wording.count(Integer.MAX_VALUE, "way"));
    }
  }

  private static int levelsOf(String name, TableSchema table) {
    return table.categories().stream()
        .filter(category -> category.name().equals(name))
        .findFirst()
        .orElseThrow()
        .levels()
        .size();
  }

  /** In a prediction a row that has no usable event or start gets NaN among the {@code times}. */
  Dataset addTo(Dataset rows, RawColumns columns, double[] times) {
    double[] events = values(survival.event(), columns, times);
    for (int row = 0; row < events.length; row++) {
      if (events[row] != 0 && events[row] != 1) {
        if (predicting) {
          times[row] = Double.NaN;
        } else if (!columns.idle.get(row)) {
          throw columns.fault(
              survival.event(), row, events[row], "; an event is 1, or 0 if the row is censored");
        }
        events[row] = 0;
      }
    }
    Dataset data = rows.withEvents(events);
    Arithmetic start = survival.start();
    data = start == null ? data : data.withStartTimes(values(start, columns, times));
    return levelCounts.length == 0 ? data : data.withStrata(strata(columns));
  }

  private double[] values(Arithmetic value, RawColumns columns, double[] times) {
    if (!predicting) {
      return columns.finiteValues(value).clone();
    }
    double[] values = columns.observedValues(value);
    for (int row = 0; row < values.length; row++) {
      if (Double.isNaN(values[row])) {
        values[row] = 0;
        times[row] = Double.NaN;
      }
    }
    return values;
  }

  /**
   * The levels' positions are the digits of a stratum's number. A level that is unknown gives −1.
   */
  private int[] strata(RawColumns columns) {
    int[] numbers = new int[columns.rows()];
    for (int k = 0; k < levelCounts.length; k++) {
      int[] levels = columns.levels(survival.strata().get(k));
      for (int row = 0; row < numbers.length; row++) {
        numbers[row] =
            numbers[row] < 0 || levels[row] < 0 ? -1 : numbers[row] * levelCounts[k] + levels[row];
      }
    }
    return numbers;
  }
}
