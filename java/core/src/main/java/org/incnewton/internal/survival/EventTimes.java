package org.incnewton.internal.survival;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.data.FollowUp;

/**
 * The distinct times of events, numbered by stratum and then by time, and the run of them at which
 * each row is at risk. A row is at risk after its start, up to and including its own time.
 */
final class EventTimes {
  /** The strata's own numbers, in rising order. */
  final int[] strata;

  /** The number of each stratum's first time, and then the count of all. */
  final int[] firstOfStratum;

  final double[] times;

  /** By time, how many rows have their event then. */
  final int[] ties;

  /** By row, the place of its stratum in {@link #strata}. */
  final int[] stratumOf;

  /** By row, the first time at which it is at risk, and one more than the last. */
  final int[] from;

  final int[] to;
  final FollowUp followUp;

  EventTimes(double[] stops, FollowUp followUp) {
    this.followUp = followUp;
    int rows = stops.length;
    int[] names = new int[rows];
    Arrays.setAll(names, followUp::stratum);
    strata = distinct(names.clone());
    stratumOf = Arrays.stream(names).map(name -> Arrays.binarySearch(strata, name)).toArray();
    firstOfStratum = new int[strata.length + 1];
    times = distinctTimes(stops);
    ties = new int[times.length];
    from = new int[rows];
    to = new int[rows];
    for (int row = 0; row < rows; row++) {
      from[row] = firstAfter(followUp.start(row), stratumOf[row]);
      to[row] = firstAfter(stops[row], stratumOf[row]);
      if (followUp.isEvent(row)) {
        ties[to[row] - 1]++;
      }
    }
  }

  private static int[] distinct(int[] names) {
    Arrays.sort(names);
    return IntStream.range(0, names.length)
        .filter(i -> i == 0 || names[i] != names[i - 1])
        .map(i -> names[i])
        .toArray();
  }

  /** It also fills {@link #firstOfStratum}. */
  private double[] distinctTimes(double[] stops) {
    int[] events = IntStream.range(0, stops.length).filter(followUp::isEvent).toArray();
    int[] ends = new int[strata.length + 1];
    Arrays.stream(events).forEach(row -> ends[stratumOf[row] + 1]++);
    Arrays.parallelPrefix(ends, Integer::sum);
    double[] all = new double[events.length];
    for (int row : events) {
      // Adding 0 makes −0 the same time as 0.
      all[ends[stratumOf[row]]++] = stops[row] + 0.0;
    }
    int count = 0;
    for (int stratum = 0, at = 0; stratum < strata.length; stratum++) {
      Arrays.sort(all, at, ends[stratum]);
      for (; at < ends[stratum]; at++) {
        if (count == firstOfStratum[stratum] || all[at] != all[count - 1]) {
          all[count++] = all[at];
        }
      }
      firstOfStratum[stratum + 1] = count;
    }
    return Arrays.copyOf(all, count);
  }

  private int firstAfter(double time, int stratum) {
    int found =
        Arrays.binarySearch(
            times, firstOfStratum[stratum], firstOfStratum[stratum + 1], time + 0.0);
    return found >= 0 ? found + 1 : -found - 1;
  }

  int count() {
    return times.length;
  }

  int rows() {
    return from.length;
  }

  /** The time of a row's event, or −1 if it is censored. */
  int eventOf(int row) {
    return followUp.isEvent(row) ? to[row] - 1 : -1;
  }

  /** One more than the last time that a row lives through. */
  int survivesTo(int row) {
    return followUp.isEvent(row) ? to[row] - 1 : to[row];
  }

  boolean entersLate(int row) {
    return from[row] > firstOfStratum[stratumOf[row]];
  }
}
