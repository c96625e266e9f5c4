package org.incnewton.cli.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.incnewton.Devices;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.io.DataSource;

/** DATA on the command line: a file, or "-" for standard input. */
public final class DataArgument {
  public static final String DESCRIPTION =
      "CSV, Parquet, .xlsx, LIBSVM text or a matrix, plain or compressed; - is standard input.";

  /** Below this a fit is over before warming up would repay its cost. */
  private static final long BYTES_WORTH_WARMING = 4 << 20;

  /** The same for a model's kernels, whose scalar forms serve a smaller fit well enough. */
  private static final long BYTES_WORTH_KERNELS = 64 << 20;

  private static final int FEW_CORES = 2;
  private static final long LAST_BYTES = 16 << 20;
  private static final int FOLDER_DEPTH = 4;

  /** Something to do with the data. */
  public interface Reading<T> {
    T from(DataSource source) throws IOException;
  }

  private final Path file;
  private final Terminal terminal;

  public DataArgument(Path file, Terminal terminal) {
    this.file = file;
    this.terminal = terminal;
  }

  boolean isStandardInput() {
    return file.toString().equals("-");
  }

  /** What messages call it. */
  public String name() {
    return isStandardInput() ? "standard input" : file.toString();
  }

  /** The size of the file or of the folder's files, or 0 for a pipe. */
  long bytes() throws IOException {
    if (isStandardInput() || !Files.isDirectory(file)) {
      return !isStandardInput() && Files.isRegularFile(file) ? Files.size(file) : 0;
    }
    try (Stream<Path> parts = Files.walk(file, FOLDER_DEPTH)) {
      return parts.filter(Files::isRegularFile).mapToLong(part -> part.toFile().length()).sum();
    } catch (UncheckedIOException unreadable) {
      return 0; // The reader says what is wrong.
    }
  }

  /** Reads it once, showing progress. */
  public <T> T read(Reading<T> reading) throws IOException {
    return read(() -> {}, reading);
  }

  /** Reads it once, showing nothing. */
  public <T> T readSilently(Reading<T> reading) throws IOException {
    return reading.from(source());
  }

  /** For one reading that shows nothing. */
  public DataSource source() {
    return isStandardInput() ? DataSource.of(terminal.in(), name()) : DataSource.of(file);
  }

  /** As {@link #read}, and has the kernels compiled meanwhile if the data turns out to be large. */
  public <T> T readToFit(Reading<T> reading) throws IOException {
    return reading.from(watched(0, BYTES_WORTH_KERNELS, Devices::warmUp));
  }

  /**
   * The same for text and Parquet, which keep every core busy. With few cores the kernels then wait
   * until near the end, or the reader's own loops would wait for the compiler behind them.
   */
  public <T> T readInParallelToFit(Reading<T> reading) throws IOException {
    long warmAt = Runtime.getRuntime().availableProcessors() > FEW_CORES ? 0 : bytes() - LAST_BYTES;
    return reading.from(watched(warmAt, BYTES_WORTH_KERNELS, Devices::warmUp));
  }

  /** As {@link #readToFit}, with another way to start the compiling. */
  public <T> T read(Runnable warm, Reading<T> reading) throws IOException {
    return reading.from(watched(0, BYTES_WORTH_WARMING, warm));
  }

  /** Warms up once so much has been read, if the data has at least so many bytes. */
  private DataSource watched(long warmAt, long least, Runnable warm) throws IOException {
    long size = bytes();
    return source().withProgress(new Watcher(size, size >= least ? warmAt : least, warm));
  }

  private final class Watcher implements LongConsumer {
    private final long size;
    private final long warmAt;
    private final Runnable warm;
    private boolean warmed;

    Watcher(long size, long warmAt, Runnable warm) {
      this.warmAt = warmAt;
      this.size = size;
      this.warm = warm;
    }

    @Override
    public void accept(long done) {
      if (!warmed && done >= warmAt) {
        warmed = true;
        warm.run();
      }
      if (terminal.showsProgress()) {
        terminal.progress(
            "reading", size == 0 ? 0 : Math.min(1, (double) done / size), (done >> 20) + " MB");
      }
    }
  }
}
