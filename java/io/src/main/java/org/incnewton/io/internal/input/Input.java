package org.incnewton.io.internal.input;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.bytes.Bytes;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.FormatReader;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.columns.TableColumns;
import org.incnewton.io.internal.libsvm.LibsvmReader;
import org.incnewton.io.internal.numpy.NpyReader;
import org.incnewton.io.internal.table.DelimitedText;
import org.incnewton.io.internal.text.TextChunks;
import org.incnewton.io.internal.text.TextDecoder;

/** The way into the readers: recognises a file's format and runs the reader for it. */
public final class Input {
  private final InputStream stream;
  private final ReadOptions options;
  private final Origin origin;

  /** The stream is read once and left open. */
  public Input(InputStream stream, String name, ReadOptions options) {
    this.stream = stream;
    this.options = options;
    origin = new Origin(name, options.notes);
  }

  public Batch readAll() throws IOException {
    return Objects.requireNonNull(store(Long.MAX_VALUE).whole());
  }

  /** Everything: in memory if it needs no more than {@code mostBytes}, and otherwise in a cache. */
  public StoredRows store(long mostBytes) throws IOException {
    try (PieceStore store = new PieceStore(origin.name(), mostBytes)) {
      return reader(null).readAll(store);
    } catch (UncheckedIOException failure) {
      throw new IOException(Objects.requireNonNull(failure.getCause()).getMessage(), failure);
    }
  }

  public Schema scan() throws IOException {
    return reader(null).scan();
  }

  /** See {@link FormatReader#readBlocks}. */
  public void readBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    reader(schema.format()).readBlocks(schema, predicting, sink);
  }

  private FormatReader reader(@Nullable DataFormat expected) throws IOException {
    Bytes bytes = Bytes.open(stream, origin);
    if (options.format == null ? bytes.isNpy() : options.format == DataFormat.NPY) {
      check(DataFormat.NPY, expected);
      return new NpyReader(bytes, options, origin);
    }
    TextChunks text = new TextChunks(new TextDecoder(bytes, options.charset, origin), origin);
    DataFormat format = options.format;
    if (format == null) {
      format = LibsvmReader.recognise(text.peek(), expected == DataFormat.LIBSVM);
    }
    check(format, expected);
    return format == DataFormat.LIBSVM
        ? new LibsvmReader(text, options, origin)
        : new TableReader(new DelimitedText(text, options, origin), options, origin);
  }

  private void check(DataFormat format, @Nullable DataFormat expected) {
    if (expected != null && format != expected) {
      throw origin.error(
          "this is " + describe(format) + ", but the model was fitted on " + describe(expected));
    }
    if (format != DataFormat.NPY && options.labels != null) {
      throw origin.error("withLabels is for a .npy matrix, and this is " + describe(format));
    }
    boolean choosesColumns =
        !TableColumns.mentionedNames(options).isEmpty() || options.separator != null;
    if (format != DataFormat.TABLE && choosesColumns) {
      throw origin.error(
          "this is "
              + describe(format)
              + ", and options such as withTarget and withFeatures are for tables"
              + (format == DataFormat.LIBSVM ? "; if it is one, give withFormat(TABLE)" : ""));
    }
  }

  private static String describe(DataFormat format) {
    return switch (format) {
      case TABLE -> "a table";
      case LIBSVM -> "LIBSVM text";
      case NPY -> "a .npy matrix";
    };
  }
}
