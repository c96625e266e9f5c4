package org.incnewton.cli.terminal;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The command's streams: results go to standard output, and all else to standard error. */
public final class Terminal {
  private final InputStream in;
  private Writer out;
  private final PrintWriter err;
  private final ProgressBar bar;
  private final Flags flags = new Flags();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final boolean watched;
  private boolean quiet;

  /** A progress bar is drawn only where standard error is {@code watched}. */
  public Terminal(InputStream in, OutputStream out, OutputStream err, boolean watched) {
    this.in = in;
    this.out = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8), 1 << 16);
    this.err = new PrintWriter(new OutputStreamWriter(err, StandardCharsets.UTF_8), true);
    this.watched = watched;
    bar = new ProgressBar(this.err, System::nanoTime);
  }

  /** Java cannot ask whether standard error is a terminal, so the launcher tells it. */
  public static boolean isWatched() {
    return Boolean.getBoolean("incnewton.terminal");
  }

  /** Hides progress and notes from now on. */
  public void setQuiet(boolean quiet) {
    this.quiet = quiet;
  }

  public InputStream in() {
    return in;
  }

  /** Standard output, which is flushed when the command ends. */
  public Writer out() {
    bar.clear();
    return out;
  }

  /** Writes a line of results. Control codes in users' text are spelled out. */
  public void println(String line) throws IOException {
    out().append(Words.printable(line)).append('\n');
  }

  /** Shows how far a task is, from 0 to 1. */
  public void progress(String task, double fraction, String detail) {
    if (showsProgress()) {
      bar.show(task, fraction, detail);
    }
  }

  public boolean showsProgress() {
    return watched && !quiet;
  }

  /** Keeps {@link #inFlags} from taking these names of files or columns for settings. */
  public void keepAsText(Iterable<String> names) {
    names.forEach(flags::keep);
  }

  /** A message of the library's, with the settings that it names written as flags. */
  public String inFlags(String message) {
    return flags.rewrite(message);
  }

  /** Something that was assumed or left out. */
  public void note(String message) {
    if (!quiet) {
      remark("note: " + inFlags(message));
    }
  }

  /** Something that makes the result doubtful. It is shown even under {@code --quiet}. */
  public void warn(String message) {
    String worded = inFlags(message);
    if (warnings.add(worded)) {
      remark("warning: " + worded);
    }
  }

  /** The warnings so far, each once, for the JSON and the report. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** One line, and for a fault in a formula two more, which show it with a caret. */
  public void error(String message) {
    List<String> lines = message.lines().toList();
    boolean hasCaret = lines.size() == 3 && lines.get(2).strip().equals("^");
    remark("incnewton: " + inFlags(hasCaret ? lines.get(0) : message));
    if (hasCaret) {
      lines.subList(1, 3).forEach(this::remark);
    }
  }

  /** Writes one line to standard error. */
  public void remark(String line) {
    bar.clear();
    err.println(Words.printable(line));
  }

  /** Drops the results that standard output has refused, and all later ones. */
  public void abandonOutput() {
    out = Writer.nullWriter();
  }

  public void finish() throws IOException {
    out().flush();
  }
}
