package org.incnewton.io;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.bytes.Source;
import org.incnewton.io.internal.input.Input;
import org.incnewton.io.internal.table.MemoryTable;

/** Where data comes from, and what messages call it. */
public final class DataSource {
  private final Source source;
  private final @Nullable MemoryTable table;

  private DataSource(Source source) {
    this(source, null);
  }

  private DataSource(Source source, @Nullable MemoryTable table) {
    this.source = source;
    this.table = table;
  }

  /** A file, or a folder of Parquet parts, opened anew for each reading. */
  public static DataSource of(Path file) {
    return new DataSource(Source.of(file));
  }

  /** A stream, which is good for one reading and is left open. */
  public static DataSource of(InputStream stream, String name) {
    return new DataSource(new Source(name, null, Objects.requireNonNull(stream), bytes -> {}));
  }

  /** A table in memory. Messages count its rows from 1, as they do a file's. */
  public static DataSource of(Table table) {
    return new DataSource(new Source("the table", null, null, bytes -> {}), table.contents());
  }

  /** Tells a listener, on the reading thread, how many of the source's bytes have been read. */
  public DataSource withProgress(LongConsumer bytesRead) {
    return new DataSource(
        new Source(name(), source.file(), source.stream(), Objects.requireNonNull(bytesRead)),
        table);
  }

  public String name() {
    return source.name();
  }

  Input open(ReadOptions options) {
    return new Input(source, table, options);
  }
}
