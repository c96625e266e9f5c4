package org.incnewton.io.internal.libsvm;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.incnewton.internal.Nullable;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.FormatReader;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.SparseCollector;
import org.incnewton.io.internal.cache.SparseRun;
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

  /** Each of the other indices, and the int that stands for it until the columns are known. */
  private final Map<Long, Integer> largeIndices = new HashMap<>();

  /** The indices beyond an int, in the order of their stand-ins, -1, -2 and so on. */
  private final List<Long> hugeIndices = new ArrayList<>();

  private final SparseCollector collector = new SparseCollector();
  private final RowTags tags = new RowTags();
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
    parse(null, true, block -> collect(block, store));
    LibsvmSchema schema = learned();
    store.add(collector.take());
    StoredRows stored =
        store.finish(
            schema,
            SparseRun.class,
            SparseRun::unpack,
            runs -> {
              runs.forEach(
                  run ->
                      run.renumber(id -> schema.column(id >= 0 ? id : hugeIndices.get(-1 - id))));
              return SparseRun.join(runs, schema, false, origin);
            });
    Batch whole = stored.whole();
    return whole == null ? stored : StoredRows.inMemory(tags.addTo(whole, origin));
  }

  @Override
  public Schema scan() throws IOException {
    parse(
        null,
        true,
        block -> Arrays.stream(block.indices, 0, block.starts[block.rows]).forEach(this::learn));
    return learned();
  }

  @Override
  public void readBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    parse(
        schema,
        !predicting,
        block -> {
          collect(block, (LibsvmSchema) schema);
          Batch batch = SparseRun.join(List.of(collector.take()), schema, predicting, origin);
          sink.accept(predicting ? batch : tags.addTo(batch, origin));
        });
  }

  /** Without a schema, the first rows say whether there are tags. */
  private void parse(@Nullable Schema known, boolean needsLabels, Consumer<LibsvmBlock> sink)
      throws IOException {
    if (options.skippedLines != null) {
      text.skipLines(options.skippedLines);
    }
    boolean tagged = known == null ? RowTags.areIn(text.peek()) : !known.targets().isEmpty();
    Queue<LibsvmBlock> spare = new ConcurrentLinkedQueue<>();
    ParallelParser.run(
        () -> {
          text.requireRows(rows);
          return text.next(RecordScanner.NO_QUOTING);
        },
        chunk -> {
          LibsvmBlock block = spare.poll();
          return text.consume(
              chunk, (block != null ? block : new LibsvmBlock(needsLabels, tagged, origin))::parse);
        },
        block -> {
          if (needsLabels) {
            tags.add(block);
          }
          sink.accept(block);
          rows += block.rows;
          spare.add(block);
        },
        options.threads);
    if (rows == 0) {
      throw origin.error("the file has no rows");
    }
  }

  /** Notes that the file uses an index, and returns the int that stands for it. */
  private int learn(long index) {
    if (index < LibsvmSchema.SMALL_INDEX) {
      smallIndices.set((int) index);
      return (int) index;
    }
    return largeIndices.computeIfAbsent(index, this::standIn);
  }

  private int standIn(long index) {
    if (index <= Integer.MAX_VALUE) {
      return (int) index;
    }
    hugeIndices.add(index);
    return -hugeIndices.size();
  }

  private LibsvmSchema learned() {
    LongStream large = largeIndices.keySet().stream().mapToLong(Long::longValue).sorted();
    return new LibsvmSchema(
        LongStream.concat(smallIndices.stream().asLongStream(), large).toArray(), tags.names());
  }

  private void collect(LibsvmBlock block, PieceStore store) {
    for (int row = 0; row < block.rows; row++) {
      for (int k = block.starts[row]; k < block.starts[row + 1]; k++) {
        collector.add(learn(block.indices[k]), block.values[k]);
      }
      collector.endRow(rows + row + 1, block.lines[row], block.labels[row]);
      collector.offerTo(store);
    }
  }

  private void collect(LibsvmBlock block, LibsvmSchema schema) {
    for (int row = 0; row < block.rows; row++) {
      for (int k = block.starts[row]; k < block.starts[row + 1]; k++) {
        int column = schema.column(block.indices[k]);
        if (column >= 0) {
          collector.add(column, block.values[k]);
        } else if (block.values[k] != 0) {
          warnOfUnseenIndex(block.indices[k], block.lines[row]);
        }
      }
      collector.endRow(rows + row + 1, block.lines[row], block.labels[row]);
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
