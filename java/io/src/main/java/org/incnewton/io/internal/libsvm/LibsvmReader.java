package org.incnewton.io.internal.libsvm;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.incnewton.Dataset;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.FormatReader;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.NumberParser;
import org.incnewton.io.internal.text.ParallelParser;
import org.incnewton.io.internal.text.RecordScanner;
import org.incnewton.io.internal.text.TextChunks;

/** Reads LIBSVM text into sparse rows. */
public final class LibsvmReader implements FormatReader {
  private static final int LINES_TO_RECOGNISE = 200;
  private static final Pattern SPACES = Pattern.compile("[\\s\\h]+");
  private static final Pattern PAIR = Pattern.compile("(qid|-?\\d+):[^:,;]*");
  private static final Pattern LABEL =
      Pattern.compile("[-+]?[\\d.]+([eE][-+]?\\d+)?(,[\\d,]*)?|\\p{L}+|" + PAIR.pattern());

  private final TextChunks text;
  private final ReadOptions options;
  private final Origin origin;
  private final BitSet smallIndices = new BitSet();
  private final Set<Long> largeIndices = new HashSet<>();
  private long rows;
  private boolean warnedOfUnseenIndex;

  public LibsvmReader(TextChunks text, ReadOptions options, Origin origin) {
    this.text = text;
    this.options = options;
    this.origin = origin;
  }

  /**
   * Whether text that begins so is LIBSVM or a table. Lines that hold only a label could be either,
   * and count as LIBSVM where that is {@code expected}.
   */
  public static DataFormat recognise(String head, boolean expected) {
    if (!expected && head.indexOf(':') < 0) {
      return DataFormat.TABLE;
    }
    int withPairs = 0;
    int others = 0;
    for (String line : head.lines().limit(LINES_TO_RECOGNISE).toList()) {
      int hash = line.indexOf('#');
      String[] tokens = SPACES.split(Cells.clean(hash < 0 ? line : line.substring(0, hash)), 3);
      boolean alone = tokens.length == 1;
      if (LABEL.matcher(tokens[0]).matches() && PAIR.matcher(tokens[alone ? 0 : 1]).matches()) {
        withPairs++;
      } else if (!alone && withPairs == 0 && !NumberParser.looksNumeric(tokens[0])) {
        return DataFormat.TABLE; // A header above a column of times, say.
      } else if (!alone || !(tokens[0].isEmpty() || NumberParser.looksNumeric(tokens[0]))) {
        others++;
      }
    }
    boolean libsvm = withPairs > 0 ? withPairs >= others : expected && others == 0;
    return libsvm ? DataFormat.LIBSVM : DataFormat.TABLE;
  }

  @Override
  public StoredRows readAll(PieceStore store) throws IOException {
    parse(
        true,
        block -> {
          learn(block);
          store.add(block);
        });
    LibsvmSchema schema = learned();
    return store.finish(
        schema,
        LibsvmBlock.class,
        in -> new LibsvmBlock(in, origin),
        blocks -> encode(blocks, schema, false));
  }

  @Override
  public Schema scan() throws IOException {
    parse(true, this::learn);
    return learned();
  }

  @Override
  public void readBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    parse(
        !predicting,
        block -> sink.accept(encode(Arrays.asList(block), (LibsvmSchema) schema, predicting)));
  }

  private void parse(boolean needsLabels, Consumer<LibsvmBlock> sink) throws IOException {
    if (options.skippedLines != null) {
      text.skipLines(options.skippedLines);
    }
    ParallelParser.run(
        () -> text.next(RecordScanner.NO_QUOTING),
        chunk -> text.consume(chunk, piece -> new LibsvmBlock(piece, needsLabels, origin)),
        block -> {
          block.rowsBefore = rows;
          rows += block.rows();
          sink.accept(block);
        },
        options.threads);
  }

  private void learn(LibsvmBlock block) {
    for (int k = 0; k < block.entries(); k++) {
      long index = block.indices[k];
      if (index < LibsvmSchema.SMALL_INDEX) {
        smallIndices.set((int) index);
      } else {
        largeIndices.add(index);
      }
    }
  }

  private LibsvmSchema learned() {
    if (rows == 0) {
      throw origin.error("the file has no rows");
    }
    LongStream large = largeIndices.stream().mapToLong(Long::longValue).sorted();
    return new LibsvmSchema(
        LongStream.concat(smallIndices.stream().asLongStream(), large).toArray());
  }

  /** Empties {@code blocks} as it goes, so the rows are never in memory twice. */
  private Batch encode(List<LibsvmBlock> blocks, LibsvmSchema schema, boolean predicting) {
    Dataset.SparseBuilder builder = Dataset.sparseBuilder();
    RowPlaces places = new RowPlaces();
    double[] labels = new double[blocks.stream().mapToInt(LibsvmBlock::rows).sum()];
    for (int next = 0; next < blocks.size(); next++) {
      LibsvmBlock block = blocks.set(next, null);
      System.arraycopy(block.labels, 0, labels, places.size(), block.rows());
      places.addAll(block.places, block.rowsBefore);
      addRows(block, schema, builder, predicting);
    }
    Dataset data = builder.build(schema.columnNames().size());
    return new Batch(origin.name(), schema, data, places, 0, labels, null, new BitSet());
  }

  private void addRows(
      LibsvmBlock block, LibsvmSchema schema, Dataset.SparseBuilder builder, boolean predicting) {
    int[] columns = new int[16];
    double[] values = new double[16];
    for (int row = 0; row < block.rows(); row++) {
      int length = block.starts[row + 1] - block.starts[row];
      if (length > columns.length) {
        columns = Arrays.copyOf(columns, 2 * length);
        values = Arrays.copyOf(values, 2 * length);
      }
      int count = 0;
      for (int k = block.starts[row]; k < block.starts[row + 1]; k++) {
        columns[count] = schema.column(block.indices[k]);
        values[count] = block.values[k];
        if (values[count] != 0 && columns[count] >= 0) {
          count++;
        } else if (values[count] != 0) {
          warnOfUnseenIndex(block.indices[k], block.places.line(row));
        }
      }
      builder.addRow(columns, values, count, predicting ? 0 : block.labels[row]);
    }
  }

  private void warnOfUnseenIndex(long index, long line) {
    if (!warnedOfUnseenIndex) {
      warnedOfUnseenIndex = true;
      origin.note(
          "line " + line + ": the fit never saw index " + index + "; all such indices are ignored");
    }
  }
}
