package org.incnewton.cli.terminal;

import java.util.function.LongSupplier;

/** Estimates the rest of a long task from its pace so far. */
public final class TimeLeft {
  /** Less work or time than this says little about the pace. */
  private static final double LEAST_SHARE = 0.02;

  private static final double LEAST_SECONDS = 0.5;

  private final LongSupplier nanos;
  private long started;
  private double firstShare = Double.NaN;

  public TimeLeft(LongSupplier nanos) {
    this.nanos = nanos;
  }

  /**
   * Such as "about 3 min left", or nothing yet. The pace counts from the first call, since a task
   * that was resumed had its start for free.
   */
  public String at(double shareDone) {
    if (Double.isNaN(firstShare)) {
      firstShare = shareDone;
      started = nanos.getAsLong();
    }
    double seconds = (nanos.getAsLong() - started) / 1e9;
    if (shareDone - firstShare < LEAST_SHARE || seconds < LEAST_SECONDS) {
      return "";
    }
    double left = seconds * (1 - shareDone) / (shareDone - firstShare);
    long minutes = Math.round(left / 60);
    if (minutes >= 60) {
      return "about " + minutes / 60 + " h " + minutes % 60 + " min left";
    }
    return "about " + (left < 100 ? (long) Math.ceil(left) + " s" : minutes + " min") + " left";
  }
}
