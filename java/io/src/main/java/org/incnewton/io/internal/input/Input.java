package org.incnewton.io.internal.input;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.incnewton.Columns;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.SumFormula;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.Signature;
import org.incnewton.io.internal.bytes.Source;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.FormatReader;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.columns.TableColumns;
import org.incnewton.io.internal.excel.Workbook;
import org.incnewton.io.internal.libsvm.LibsvmReader;
import org.incnewton.io.internal.numpy.NpyReader;
import org.incnewton.io.internal.numpy.SparseNpzReader;
import org.incnewton.io.internal.parquet.ParquetTable;
import org.incnewton.io.internal.table.DelimitedText;
import org.incnewton.io.internal.table.MemoryTable;
import org.incnewton.io.internal.table.TableSource;
import org.incnewton.io.internal.text.TextChunks;
import org.incnewton.io.internal.text.TextDecoder;

/** The way into the readers: recognises a file's format and runs the reader for it. */
public final class Input implements Closeable {
  private final Source source;
  private final @Nullable MemoryTable inMemory;
  private final ReadOptions options;
  private final Origin origin;
  private final Deque<Closeable> opened = new ArrayDeque<>();

  /** Good for one reading. With a table {@code inMemory}, the source gives only its name. */
  public Input(Source source, @Nullable MemoryTable inMemory, ReadOptions options) {
    this.source = source;
    this.inMemory = inMemory;
    this.options = options;
    origin = new Origin(source.name(), options.notes);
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

  /** The columns that a sum's formula reads, or with no formula, a table of starts. */
  public Columns readColumns(@Nullable SumFormula formula) throws IOException {
    FormatReader reader = reader(null);
    if (reader instanceof TableReader table) {
      return table.readColumns(formula);
    } else if (formula == null) {
      throw origin.error("starts must be in a table, and this is none");
    }
    try (PieceStore store = new PieceStore(origin.name(), Long.MAX_VALUE)) {
      Batch rows = Objects.requireNonNull(reader.readAll(store).whole());
      if (rows.targets() != null) {
        throw origin.error(
            "a formula reads one label for each row, as y, and these rows have many");
      }
      return ColumnCollector.ofMatrix(rows, origin);
    }
  }

  public Schema scan() throws IOException {
    return reader(null).scan();
  }

  /** See {@link FormatReader#readBlocks}. */
  public void readBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    reader(schema).readBlocks(schema, predicting, sink);
  }

  private FormatReader reader(@Nullable Schema known) throws IOException {
    DataFormat expected = known == null ? null : known.format();
    if (inMemory != null) {
      check(DataFormat.TABLE, expected);
      return new TableReader(inMemory.source(origin), options, origin);
    }
    Content content = keep(Content.open(source, origin));
    Signature signature = content.signature();
    boolean isWorkbook = signature == Signature.ZIP && content.zip().isWorkbook();
    if (options.sheet != null && !isWorkbook) {
      String problem = "withSheet is for an .xlsx workbook, and this is none";
      if (expected == null) {
        throw origin.error(problem);
      }
      origin.note(problem);
    }
    if (isWorkbook || signature == Signature.PARQUET) {
      check(DataFormat.TABLE, expected);
      noteTextOptions(isWorkbook);
      TableSource table =
          isWorkbook
              ? keep(Workbook.open(content, origin)).table(options)
              : keep(new ParquetTable(content, options, known, origin));
      return new TableReader(table, options, origin);
    } else if (signature != Signature.TEXT || options.format == DataFormat.NPY) {
      return matrixReader(content, expected);
    }
    TextChunks text =
        new TextChunks(new TextDecoder(content.bytes(), options.charset, origin), origin);
    DataFormat format = options.format;
    if (format == null) {
      format = LibsvmReader.recognise(text.peek(), expected == DataFormat.LIBSVM);
    }
    check(format, expected);
    return format == DataFormat.LIBSVM
        ? new LibsvmReader(text, options, origin)
        : new TableReader(new DelimitedText(text, options, origin), options, origin);
  }

  private FormatReader matrixReader(Content content, @Nullable DataFormat expected)
      throws IOException {
    List<String> named = expected == null ? options.numberColumns : null;
    if (named == null) {
      check(DataFormat.NPY, expected);
    }
    FormatReader matrix =
        content.signature() == Signature.ZIP
            ? new SparseNpzReader(content.zip(), options, origin)
            : new NpyReader(content, options, origin);
    if (named == null) {
      return matrix;
    }
    try (PieceStore store = new PieceStore(origin.name(), Long.MAX_VALUE)) {
      Batch rows = Objects.requireNonNull(matrix.readAll(store).whole());
      if (rows.droppedRows() > 0) {
        origin.note("dropped " + Wording.count(rows.droppedRows(), "incomplete row"));
      }
      List<String> wanted = TableColumns.mentionedNames(options);
      return new TableReader(MatrixTable.of(rows, wanted, origin).source(origin), options, origin);
    }
  }

  private <T extends Closeable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }

  private void noteTextOptions(boolean isWorkbook) {
    if (options.separator != null || options.charset != null) {
      origin.note("withSeparator and withCharset are for text, and do nothing to this file");
    }
    if (!isWorkbook && (options.header != null || options.skippedLines != null)) {
      origin.note("withHeader and withSkippedLines do nothing to Parquet, which names its columns");
    }
  }

  private void check(DataFormat format, @Nullable DataFormat expected) {
    if (expected != null && format != expected) {
      throw origin.error(
          "this is " + describe(format) + ", but the model was fitted on " + describe(expected));
    }
    if (options.format != null && format != options.format) {
      throw origin.error(
          "this is " + describe(format) + ", but withFormat says " + describe(options.format));
    }
    if (format != DataFormat.NPY && options.labels != null) {
      throw origin.error("withLabels is for a matrix, and this is " + describe(format));
    }
    if (format != DataFormat.NPY && options.names != null && expected == null) {
      throw origin.error("withNames is for a matrix, and this is " + describe(format));
    }
    ReadOptions columns = options.copy();
    columns.foldsBy = null;
    if (format == DataFormat.NPY) {
      // A matrix has these in files.
      columns.weights = null;
      columns.offset = null;
    }
    boolean choosesColumns =
        !TableColumns.mentionedNames(columns).isEmpty() || options.separator != null;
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
      case NPY -> "a matrix";
    };
  }

  @Override
  public void close() throws IOException {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
