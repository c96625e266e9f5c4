package org.incnewton.io.internal.parquet;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.parquet.format.RowGroup;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.parquet.ParquetSample.Field;
import org.incnewton.io.internal.table.BlockBuilder;
import org.incnewton.io.internal.table.TableBlock;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TagCell;
import org.incnewton.io.internal.text.ParallelParser;

/**
 * Turns a row group into blocks, a band of rows at a time, so that it need not fit in memory. The
 * band's columns are decoded side by side, and then its blocks are built side by side.
 */
final class RowGroupReader {
  /** A band of so many cells stays in the processor's cache. */
  private static final int BAND_CELLS = 1 << 19;

  private static final int BLOCK_CELLS = 1 << 15;
  private static final int FEWEST_BLOCK_ROWS = 32;

  /** The pages that are held may take this part of the heap, and so may a band. */
  private static final int HEAP_PER_SHARE = 8;

  private final TablePlan plan;
  private final List<Field> fields;
  private final Map<Integer, String> keys;
  private final ParallelParser workers;
  private final Origin origin;
  private final int cellsPerRow;
  private final long share = Runtime.getRuntime().maxMemory() / HEAP_PER_SHARE;
  private ValueSlice[] band = {};
  private int bandRows;

  /** Whether pages had to be let go. Each band then unpacks them again, so bands are made large. */
  private boolean rereads;

  /**
   * Prepares for the row groups of one part.
   *
   * @param fields the used columns of the part
   * @param keys the value of each column that the part's folders give
   */
  RowGroupReader(
      TablePlan plan,
      List<Field> fields,
      Map<Integer, String> keys,
      ParallelParser workers,
      Origin origin) {
    this.plan = plan;
    this.fields = fields;
    this.keys = keys;
    this.workers = workers;
    this.origin = origin;
    cellsPerRow = Math.max(1, fields.stream().mapToInt(Field::length).sum());
  }

  int cellsPerRow() {
    return cellsPerRow;
  }

  /** {@code rowsBefore} counts the part's earlier rows. */
  void read(ParquetPart part, RowGroup group, long rowsBefore, Consumer<TableBlock> sink)
      throws IOException {
    List<ColumnCursor> cursors =
        fields.stream().map(field -> new ColumnCursor(part, group, field.column())).toList();
    for (long first = 0; first < group.num_rows; ) {
      long cells = rereads ? Math.min(share, 1 << 30) / Long.BYTES : BAND_CELLS;
      int rows =
          (int)
              Math.min(
                  group.num_rows - first, Math.max(FEWEST_BLOCK_ROWS / 4, cells / cellsPerRow));
      if (rows > bandRows) {
        band = new ValueSlice[fields.size()];
        Arrays.setAll(band, k -> sliceFor(fields.get(k), rows));
        bandRows = rows;
      }
      long before = rowsBefore + first;
      first += rows;
      boolean last = first == group.num_rows;
      inParallel(
          fields.size(),
          k -> decode(k, cursors.get(k), rows, before, last),
          released -> rereads |= released);
      int blockRows = Math.max(FEWEST_BLOCK_ROWS, BLOCK_CELLS / cellsPerRow);
      inParallel(
          (rows - 1) / blockRows + 1,
          k -> build(k * blockRows, Math.min(rows, (k + 1) * blockRows)),
          sink);
    }
  }

  private static ValueSlice sliceFor(Field field, int rows) {
    ValueType type = field.tags() ? ValueType.TEXTS : field.column().type();
    return new ValueSlice(type, rows * field.length());
  }

  private <T> void inParallel(int tasks, Function<Integer, T> task, Consumer<T> sink)
      throws IOException {
    Iterator<Integer> numbers = IntStream.range(0, tasks).iterator();
    workers.run(() -> numbers.hasNext() ? numbers.next() : null, task, sink);
  }

  /** Returns whether the cursor had to let go of its page. */
  private boolean decode(int k, ColumnCursor cursor, int rows, long before, boolean last) {
    Field field = fields.get(k);
    if (field.tags() && field.column().isList()) {
      readTags(cursor, band[k].texts, rows);
      return cursor.releaseAbove(share / fields.size());
    } else if (field.column().type().isNull()) {
      band[k].markAbsent(0, rows * field.length());
      return false;
    }
    int regular = cursor.read(band[k], rows, field.length(), last);
    if (regular < rows) {
      String name = field.column().name();
      throw origin.error(
          "row "
              + (before + regular + 1)
              + ", column "
              + Wording.quote(name)
              + ": the list does not have the "
              + Wording.count(field.length(), "number")
              + " that the first has; leave the column out with "
              + Wording.call("withIgnored", List.of(name)));
    }
    return cursor.releaseAbove(share / fields.size());
  }

  /** Rows with the same tags share one text. */
  private static void readTags(ColumnCursor cursor, String[] cells, int rows) {
    Map<List<String>, String> shared = new HashMap<>();
    for (int row = 0; row < rows; row++) {
      List<String> tags = cursor.nextList();
      cells[row] = tags == null ? "" : shared.computeIfAbsent(tags, TagCell::of);
    }
  }

  private TableBlock build(int from, int to) {
    TableBlock block = keys.isEmpty() ? buildByColumn(from, to) : null;
    return block != null ? block : buildByRow(from, to);
  }

  /** The short way, for numbers of which none is missing. Otherwise null. */
  private @Nullable TableBlock buildByColumn(int from, int to) {
    if (!plan.takesWholeColumns()
        || Arrays.stream(band).anyMatch(slice -> slice.type.isText() || slice.anyAbsent())) {
      return null;
    }
    BlockBuilder rows = new BlockBuilder(plan, to - from + 1);
    rows.addRows(to - from);
    double[] values = new double[to - from];
    for (int k = 0; k < band.length; k++) {
      Field field = fields.get(k);
      for (int element = 0; element < field.length(); element++) {
        band[k].numbers(from * field.length() + element, field.length(), values);
        if (!rows.fillColumn(field.first() + element, values)) {
          return null;
        }
      }
    }
    return rows.block();
  }

  private TableBlock buildByRow(int from, int to) {
    BlockBuilder rows = new BlockBuilder(plan, to - from + 1);
    for (int row = from; row < to; row++) {
      addCells(row, rows);
      keys.forEach(rows::text);
      if (!rows.endRow()) {
        break;
      }
    }
    return rows.block();
  }

  private void addCells(int row, BlockBuilder rows) {
    for (int k = 0; k < band.length; k++) {
      Field field = fields.get(k);
      ValueSlice slice = band[k];
      for (int element = 0; element < field.length(); element++) {
        int column = field.first() + element;
        int index = row * field.length() + element;
        if (plan.kinds[column] == Kind.NUMBER && !slice.type.isText()) {
          rows.number(column, slice.number(index));
        } else if (plan.kinds[column] != Kind.SKIP) {
          rows.text(column, slice.text(index));
        }
      }
    }
  }
}
