package org.incnewton.internal.checkpoint;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.AtomicFile;
import org.incnewton.internal.Nullable;

/** The file in which one fit keeps its state. */
public final class Checkpoint implements AutoCloseable {
  /**
   * Saving waits this many times as long as it last took. The clock decides only how much a crash
   * loses, never the result.
   */
  private static final int WORK_PER_SAVE = 10;

  private static final String FACT = "fact.";

  private final Path file;
  private final SavedState facts = SavedState.saving();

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
  public Checkpoint(Path file, Map<String, double[]> identity) {
    this.file = file;
    AtomicFile.requireWritable(file);
    identity.forEach((name, values) -> facts.keep(FACT + name, values));
    try {
      boolean found = Files.exists(file) && !isBlank(file);
      if (found) {
        read();
      }
      AtomicFile.removeDrafts(file);
      if (!found) {
        write(facts);
      }
    } catch (IOException failure) {
      throw named(failure);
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

  private void read() throws IOException {
    Map<String, double[][]> entries = CheckpointFormat.read(file);
    for (String name : facts.entries.keySet()) {
      double[][] then = entries.remove(name);
      if (then != null && !Arrays.deepEquals(then, facts.entries.get(name))) {
        throw new InvalidInputException(
            file
                + ": this checkpoint is from a fit with "
                + name.substring(FACT.length())
                + "; remove it, or choose another name");
      }
    }
    entries.keySet().removeIf(name -> name.startsWith(FACT));
    saved = entries.isEmpty() ? null : SavedState.restoring(entries, file.toString());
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
    SavedState saving = SavedState.saving();
    saving.addAll(facts);
    state.accept(saving);
    try {
      write(saving);
    } catch (IOException failure) {
      throw named(failure);
    }
    long now = System.nanoTime();
    nextSave = now + WORK_PER_SAVE * (now - started);
  }

  /** An interrupt cancels the fit, and must not cancel the saving of it. */
  private void write(SavedState state) throws IOException {
    try {
      AtomicFile.write(file, out -> CheckpointFormat.write(state.entries, out));
    } catch (ClosedByInterruptException interrupt) {
      Thread.interrupted();
      try {
        AtomicFile.write(file, out -> CheckpointFormat.write(state.entries, out));
      } finally {
        Thread.currentThread().interrupt();
      }
    }
  }

  private UncheckedIOException named(IOException failure) {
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
