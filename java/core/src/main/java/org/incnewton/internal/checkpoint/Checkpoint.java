package org.incnewton.internal.checkpoint;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.AtomicFile;
import org.incnewton.internal.Nullable;

/** The file in which a fit keeps its state. */
public final class Checkpoint implements AutoCloseable {
  /** The parts of a file. Each has its own facts and state, and leaves the other's as they are. */
  public enum Section {
    /** One fit, which may be the last of a search. */
    FIT(""),
    /** A path of penalties, or the folds of a search. */
    SERIES("series.");

    private final String prefix;

    Section(String prefix) {
      this.prefix = prefix;
    }

    private boolean holds(String name) {
      return name.startsWith(SERIES.prefix) == (this == SERIES);
    }
  }

  /**
   * Saving waits this many times as long as it last took. The clock decides only how much a crash
   * loses, never the result.
   */
  private static final int WORK_PER_SAVE = 10;

  private static final String FACT = "fact.";

  private final Path file;
  private final Section section;
  private final Map<String, double[][]> otherSection = new LinkedHashMap<>();
  private final SavedState facts = new SavedState();

  /** Holds the JVM's exit until a save has ended, and lets no other begin. */
  private final Thread exit = new Thread(this::stop);

  private @Nullable SavedState saved;
  private long nextSave = System.nanoTime();
  private boolean stopped;

  /**
   * Reads the file, or makes it.
   *
   * @param identity what makes this fit the one it is, by phrases such as "other data"
   * @throws InvalidInputException if the file is damaged or belongs to another fit
   */
  public Checkpoint(Path file, Section section, Map<String, double[]> identity) {
    this.file = file;
    this.section = section;
    AtomicFile.requireWritable(file);
    identity.forEach((name, values) -> facts.put(FACT + name, values));
    try {
      Map<String, double[][]> entries = read(file, section, identity, otherSection);
      boolean found = !entries.isEmpty();
      entries.keySet().removeIf(name -> name.startsWith(FACT));
      saved = entries.isEmpty() ? null : new SavedState(entries, file.toString());
      AtomicFile.removeDrafts(file);
      if (!found) {
        write(facts);
      }
    } catch (IOException failure) {
      throw named(file, failure);
    }
    AtomicFile.changeHooks(() -> Runtime.getRuntime().addShutdownHook(exit));
  }

  /** As mktemp leaves it. */
  private static boolean isBlank(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new InvalidInputException(file + ": a checkpoint must be an ordinary file");
    }
    return Files.size(file) == 0;
  }

  /** Refuses a file that is damaged, or whose section disagrees on one of these facts. */
  public static void verify(Path file, Section section, Map<String, double[]> identity) {
    try {
      read(file, section, identity, new LinkedHashMap<>());
    } catch (IOException failure) {
      throw named(file, failure);
    }
  }

  /** Returns the section's entries, and puts the rest in {@code others}. */
  private static Map<String, double[][]> read(
      Path file, Section section, Map<String, double[]> identity, Map<String, double[][]> others)
      throws IOException {
    Map<String, double[][]> own = new LinkedHashMap<>();
    if (Files.exists(file) && !isBlank(file)) {
      CheckpointFormat.read(file)
          .forEach(
              (name, rows) -> {
                if (section.holds(name)) {
                  own.put(name.substring(section.prefix.length()), rows);
                } else {
                  others.put(name, rows);
                }
              });
    }
    identity.forEach(
        (name, now) -> {
          // A fact that is newer than the file was then at its default, which is empty.
          double[][] then = own.getOrDefault(FACT + name, new double[1][0]);
          if (!own.isEmpty() && !Arrays.deepEquals(then, new double[][] {now})) {
            throw new InvalidInputException(
                file
                    + ": this checkpoint is from a fit with "
                    + name
                    + "; remove it, or choose another name");
          }
        });
    return own;
  }

  /** The length of the point that {@link #takeSaved} will give, or 0. */
  public int savedDimension() {
    double[][] point = saved == null ? null : saved.entries.get("point");
    return point == null || point.length == 0 ? 0 : point[0].length;
  }

  /** The state that the file held, the first time that this is called. */
  public @Nullable SavedState takeSaved() {
    SavedState taken = saved;
    saved = null;
    return taken;
  }

  /** Replaces the file, unless that is not due and the state is not the {@code last}. */
  public synchronized void save(Consumer<SavedState> state, boolean last) {
    long started = System.nanoTime();
    if (stopped || (!last && started - nextSave < 0)) {
      return;
    }
    SavedState saving = new SavedState();
    saving.putAll(facts);
    state.accept(saving);
    try {
      write(saving);
    } catch (IOException failure) {
      throw named(file, failure);
    }
    long now = System.nanoTime();
    nextSave = now + WORK_PER_SAVE * (now - started);
  }

  /** An interrupt cancels the fit, and must not cancel the saving of it. */
  private void write(SavedState state) throws IOException {
    Map<String, double[][]> entries = new LinkedHashMap<>(otherSection);
    state.entries.forEach((name, rows) -> entries.put(section.prefix + name, rows));
    try {
      AtomicFile.write(file, out -> CheckpointFormat.write(entries, out));
    } catch (ClosedByInterruptException interrupt) {
      Thread.interrupted();
      try {
        AtomicFile.write(file, out -> CheckpointFormat.write(entries, out));
      } finally {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static UncheckedIOException named(Path file, IOException failure) {
    String reason = failure.getMessage() + "; what it last held is unchanged";
    return new UncheckedIOException(new IOException(file + ": " + reason, failure));
  }

  private synchronized void stop() {
    stopped = true;
  }

  @Override
  public void close() {
    AtomicFile.changeHooks(() -> Runtime.getRuntime().removeShutdownHook(exit));
  }
}
