package org.incnewton.cli.files;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.incnewton.Devices;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.io.DataSource;
import org.incnewton.io.internal.bytes.Bytes;

/** DATA on the command line: a file, or "-" for standard input. */
public final class DataArgument {
  public static final String DESCRIPTION =
      "CSV, TSV, LIBSVM text or a .npy matrix, plain or gzipped; - is standard input.";

  /** Below this a fit is over before compiled kernels would repay their compilation. */
  private static final long BYTES_WORTH_WARMING = 4 << 20;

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

  /** The file's size, or 0 for a pipe. */
  long bytes() throws IOException {
    return !isStandardInput() && Files.isRegularFile(file) ? Files.size(file) : 0;
  }

  /** Reads it once, showing progress. */
  public <T> T read(Reading<T> reading) throws IOException {
    return read(() -> {}, reading);
  }

  /** Reads it once, showing nothing. */
  public <T> T readSilently(Reading<T> reading) throws IOException {
    return reading.from(
        isStandardInput() ? DataSource.of(terminal.in(), name()) : DataSource.of(file));
  }

  /** As {@link #read}, and has the kernels compiled meanwhile if the data turns out to be large. */
  public <T> T readToFit(Reading<T> reading) throws IOException {
    return read(Devices::warmUp, reading);
  }

  /** As {@link #readToFit}, with another way to start the compiling. */
  public <T> T read(Runnable warm, Reading<T> reading) throws IOException {
    if (isStandardInput()) {
      return reading.from(DataSource.of(new Watched(terminal.in(), 0, warm), name()));
    }
    try (InputStream in = Bytes.open(file)) {
      return reading.from(DataSource.of(new Watched(in, bytes(), warm), name()));
    }
  }

  private final class Watched extends FilterInputStream {
    private final long size;
    private final Runnable warm;
    private boolean warmed;
    private long done;

    Watched(InputStream in, long size, Runnable warm) {
      super(in);
      this.size = size;
      this.warm = warm;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count = in.read(bytes, offset, length);
      done += Math.max(count, 0);
      if (!warmed && Math.max(size, done) >= BYTES_WORTH_WARMING) {
        warmed = true;
        warm.run();
      }
      if (terminal.showsProgress()) {
        terminal.progress("reading", size == 0 ? 0 : (double) done / size, (done >> 20) + " MB");
      }
      return count;
    }
  }
}
