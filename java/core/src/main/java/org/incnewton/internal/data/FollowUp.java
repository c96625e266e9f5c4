package org.incnewton.internal.data;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;

/**
 * What survival data has beside its labels, which are the times at which the rows end.
 *
 * @param events 1 where a row ends in an event and 0 where it is censored; null until they are
 *     given
 * @param starts null where every row is at risk from the beginning
 * @param strata any numbers, of which equal ones are one stratum; null for a single stratum
 * @param order kept so that a fit sorts its rows once; null in the caller's own data
 */
public record FollowUp(
    @Nullable double[] events,
    @Nullable double[] starts,
    @Nullable int[] strata,
    @Nullable RowOrder order) {
  /** What a loss has worked out from the times of one set of rows, such as by sorting them. */
  public interface RowOrder {}

  public FollowUp(@Nullable double[] events, @Nullable double[] starts, @Nullable int[] strata) {
    this(events, starts, strata, null);
  }

  public static final FollowUp NONE = new FollowUp(null, null, null);

  public boolean isEmpty() {
    return events == null && starts == null && strata == null;
  }

  public boolean isEvent(int row) {
    return events != null && events[row] == 1;
  }

  public double start(int row) {
    return starts == null ? Double.NEGATIVE_INFINITY : starts[row];
  }

  public int stratum(int row) {
    return strata == null ? 0 : strata[row];
  }

  FollowUp withEvents(double[] flags) {
    for (int row = 0; row < flags.length; row++) {
      if (flags[row] != 0 && flags[row] != 1) {
        throw InvalidInputException.inRow(
            row, "the event is " + Checks.plain(flags[row]) + ", and must be 1, or 0 if censored");
      }
    }
    return new FollowUp(flags, starts, strata);
  }

  FollowUp select(int[] rows) {
    int[] all = strata;
    return isEmpty()
        ? this
        : new FollowUp(
            events == null ? null : LabelledRows.select(events, rows),
            starts == null ? null : LabelledRows.select(starts, rows),
            all == null ? null : Arrays.stream(rows).map(row -> all[row]).toArray());
  }

  /** Whether the arrays hold the same values. */
  public boolean matches(FollowUp other) {
    return Arrays.equals(events, other.events)
        && Arrays.equals(starts, other.starts)
        && Arrays.equals(strata, other.strata);
  }

  /** Refuses rows that a model cannot be fitted to. Those of weight 0 have no say. */
  public void check(LabelledRows rows) {
    checkTimes(rows);
    if (IntStream.range(0, rows.rows()).noneMatch(row -> isEvent(row) && rows.weight(row) > 0)) {
      throw new InvalidInputException(
          "there are no events: every row is censored, or has weight 0");
    }
  }

  /** The same for rows that are only scored, which may all be censored. */
  public void checkTimes(LabelledRows rows) {
    if (events == null) {
      throw new InvalidInputException(
          "the cox family needs to know which times are events; see Dataset.withEvents");
    }
    for (int row = 0; row < rows.rows(); row++) {
      if (rows.weight(row) > 0) {
        checkTime(row, rows.labels()[row]);
      }
    }
  }

  private void checkTime(int row, double time) {
    if (time < 0) {
      throw InvalidInputException.inRow(row, "the time is negative (" + Checks.plain(time) + ")");
    } else if (starts != null && starts[row] < 0) {
      throw InvalidInputException.inRow(
          row, "the start time is negative (" + Checks.plain(starts[row]) + ")");
    } else if (time <= start(row)) {
      throw InvalidInputException.inRow(
          row,
          "the stop time ("
              + Checks.plain(time)
              + ") is not after the start ("
              + Checks.plain(start(row))
              + ")");
    }
  }
}
