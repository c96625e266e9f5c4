package org.incnewton.cli.terminal;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.LongSupplier;

/** One line that is redrawn in place. A run too short to wait for never shows it. */
final class ProgressBar {
  private static final long FIRST_NANOS = 400_000_000;
  private static final long BETWEEN_NANOS = 100_000_000;
  private static final int CELLS = 24;

  /** A line that wrapped could not be redrawn. */
  private static final int LONGEST_LINE = 79;

  private final PrintWriter screen;
  private final LongSupplier clock;
  private long due;
  private int drawn;

  ProgressBar(PrintWriter screen, LongSupplier clock) {
    this.screen = screen;
    this.clock = clock;
    due = clock.getAsLong() + FIRST_NANOS;
  }

  synchronized void show(String task, double fraction, String detail) {
    long now = clock.getAsLong();
    if (now - due < 0) {
      return;
    }
    due = now + BETWEEN_NANOS;
    int percent = (int) Math.max(0, Math.min(100, 100 * fraction));
    int filled = percent * CELLS / 100;
    String cells = "#".repeat(filled) + ".".repeat(CELLS - filled);
    String line = String.format(Locale.ROOT, "%s [%s] %3d%%  %s", task, cells, percent, detail);
    draw(line.substring(0, Math.min(line.length(), LONGEST_LINE)));
  }

  synchronized void clear() {
    if (drawn > 0) {
      draw("");
    }
  }

  private void draw(String line) {
    screen.append(line).append(" ".repeat(Math.max(0, drawn - line.length()))).append('\r').flush();
    drawn = line.length();
  }
}
