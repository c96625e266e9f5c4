package org.incnewton.cli.fit;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.incnewton.Progress;
import org.incnewton.cli.report.ConvergenceLog;
import org.incnewton.cli.solver.SolverOptions;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.TimeLeft;
import org.jspecify.annotations.Nullable;

/** Listens to the solver: for the progress bar, for the report, and to say that it has resumed. */
final class FitProgress implements Consumer<Progress> {
  private final Terminal terminal;
  private @Nullable ConvergenceLog log;
  private @Nullable String firstNote;
  private @Nullable String series;
  private TimeLeft timeLeft = new TimeLeft(System::nanoTime);
  private double fraction;
  private final Set<String> notes = new HashSet<>();

  /** The solver takes no step before it has accepted its checkpoint, so the note waits for one. */
  FitProgress(Terminal terminal, ConvergenceLog log, @Nullable String firstNote) {
    this.terminal = terminal;
    this.log = log;
    this.firstNote = firstNote;
  }

  /** The steps that follow belong to many fits, and the bar shows them as one task. */
  void beginSeries(String task) {
    series = task;
    timeLeft = new TimeLeft(System::nanoTime);
    fraction = 0;
  }

  /** The steps that follow are not those of the fit that the report shows. */
  void closeLog() {
    log = null;
  }

  @Override
  public void accept(Progress step) {
    begun();
    if (log != null) {
      log.accept(step);
    }
    // The share falls only when a search has ended, and its last fit begins.
    series = step.fraction() < fraction ? null : series;
    fraction = step.fraction();
    if (series == null) {
      SolverOptions.show(step, terminal);
    } else {
      terminal.progress(series, fraction, timeLeft.at(fraction));
    }
  }

  /** Folds and working sets meet the same slow way again, with other numbers in the note. */
  void note(String text) {
    if (notes.add(text.replaceAll("[0-9,]", ""))) {
      terminal.note(text);
    }
  }

  /** A fit whose checkpoint holds its end may take no step at all. */
  void begun() {
    if (firstNote != null) {
      terminal.note(firstNote);
      firstNote = null;
    }
  }
}
