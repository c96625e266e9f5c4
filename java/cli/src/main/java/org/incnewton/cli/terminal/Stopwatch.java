package org.incnewton.cli.terminal;

/** Times the steps of a command, one after another. */
public final class Stopwatch {
  private long last = System.nanoTime();

  /** The seconds since the previous call, or since the start. */
  public double lap() {
    long before = last;
    last = System.nanoTime();
    return (last - before) / 1e9;
  }
}
