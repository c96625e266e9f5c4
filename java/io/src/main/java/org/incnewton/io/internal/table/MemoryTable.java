package org.incnewton.io.internal.table;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Cells;

/** Columns in memory, which are read as a file's would be. */
public record MemoryTable(List<Column> columns, int rows) implements TableSample {
  /** About as many cells as a piece of a text file has. */
  private static final int BLOCK_CELLS = 1 << 17;

  /**
   * A column of texts, or where those are null, of numbers.
   *
   * @param digits by row, the spelling of whole numbers that a double cannot hold
   */
  public record Column(
      String name,
      Stored stored,
      DoubleBuffer numbers,
      @Nullable List<String> texts,
      Map<Integer, String> digits) {
    public static Column ofNumbers(String name, double[] numbers) {
      return ofNumbers(name, DoubleBuffer.wrap(numbers));
    }

    public static Column ofNumbers(String name, DoubleBuffer numbers) {
      return new Column(
          Objects.requireNonNull(name), Stored.NUMBERS, numbers.slice(), null, Map.of());
    }

    public static Column ofTexts(String name, List<String> texts) {
      List<String> indexed = texts instanceof RandomAccess ? texts : new ArrayList<>(texts);
      return new Column(
          Objects.requireNonNull(name),
          Stored.CATEGORIES,
          DoubleBuffer.allocate(0),
          indexed,
          Map.of());
    }

    public int rows() {
      return texts == null ? numbers.limit() : texts.size();
    }

    private String text(int row) {
      if (texts != null) {
        return Objects.requireNonNullElse(texts.get(row), "");
      }
      double number = numbers.get(row);
      return digits.getOrDefault(row, Double.isFinite(number) ? Wording.plain(number) : "");
    }

    private boolean isText(int row) {
      return texts != null || (!digits.isEmpty() && digits.containsKey(row));
    }
  }

  @Override
  public int size() {
    return Math.min(rows, ROWS);
  }

  @Override
  public List<String> cells(int column) {
    return IntStream.range(0, size())
        .mapToObj(row -> Cells.clean(columns.get(column).text(row)))
        .toList();
  }

  @Override
  public Stored stored(int column) {
    return columns.get(column).stored();
  }

  @Override
  public boolean storesText(int column) {
    return columns.get(column).texts() != null;
  }

  /** The table as a source for one reading. */
  public TableSource source(Origin origin) {
    return new TableSource() {
      @Override
      public TableLayout layout(List<String> expectedNames, List<String> missingValues) {
        if (columns.isEmpty() && expectedNames.isEmpty()) {
          throw origin.error("it has no columns");
        }
        return TableLayout.of(
            columns.stream().map(Column::name).toList(), MemoryTable.this, origin);
      }

      @Override
      public void parse(TablePlan plan, Consumer<TableBlock> sink) {
        int[] used =
            IntStream.range(0, columns.size()).filter(c -> plan.kinds[c] != Kind.SKIP).toArray();
        int step = Math.max(1, BLOCK_CELLS / Math.max(1, used.length));
        for (long from = 0; from < rows; from += step) {
          sink.accept(block(plan, used, (int) from, (int) Math.min(rows, from + step)));
        }
      }
    };
  }

  private TableBlock block(TablePlan plan, int[] used, int from, int to) {
    BlockBuilder builder = new BlockBuilder(plan, to - from + 1);
    boolean sound = true;
    for (int row = from; row < to && sound; row++) {
      for (int position : used) {
        Column column = columns.get(position);
        if (column.isText(row)) {
          builder.text(position, column.text(row));
        } else {
          builder.number(position, column.numbers().get(row));
        }
      }
      sound = builder.endRow();
    }
    return builder.block();
  }
}
