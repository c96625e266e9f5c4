package org.incnewton.io.internal.table;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.text.ParallelParser.Pieces;

/**
 * The table on a sheet, whose cells come ready split. It may have a title and a footer as text may.
 */
public final class SheetTable implements TableSource {
  private static final int BLOCK_CELLS = 1 << 15;

  private final Pieces<Line> lines;
  private final ReadOptions options;
  private final Origin origin;
  private final Deque<Line> waiting = new ArrayDeque<>();

  /** The empty columns to the left of the table. */
  private int margin;

  /** {@code lines} gives the rows that are not empty, each without empty cells at its end. */
  public SheetTable(Pieces<Line> lines, ReadOptions options, Origin origin) {
    this.lines = lines;
    this.options = options;
    this.origin = origin;
  }

  @Override
  public TableLayout layout(List<String> expectedNames, List<String> missingValues)
      throws IOException {
    List<Line> top = new ArrayList<>();
    int width = 0;
    for (Line line; top.size() < TableSample.ROWS && (line = lines.next()) != null; ) {
      if (options.skippedLines == null || line.number() > options.skippedLines) {
        top.add(line);
        width = Math.max(width, line.width());
      }
      if (top.size() > 2 && top.size() * width > TextSample.ENOUGH_CELLS) {
        break;
      }
    }
    if (top.isEmpty()) {
      throw origin.error("the sheet has no rows");
    }
    int end = width;
    Heading heading =
        Heading.find(
            top.stream().map(line -> cut(line, 0, end)).toList(),
            expectedNames,
            missingValues,
            options,
            origin);
    waiting.addAll(heading.rows());
    margin =
        heading.rows().stream()
            .mapToInt(Line::firstFilled)
            .reduce(heading.first().firstFilled(), Math::min);
    Line first = cut(heading.first(), margin, end);
    return new Heading(
            first,
            heading.hasHeader(),
            heading.rows().stream().map(line -> cut(line, margin, end)).toList())
        .layout(TableLayout.NO_SEPARATOR, first.cells(), origin);
  }

  /** These columns of a row, padded with empty cells. */
  private static Line cut(Line line, int from, int to) {
    return new Line(
        line.number(),
        0,
        IntStream.range(from, to).mapToObj(line::cell).toList(),
        IntStream.range(from, to).mapToDouble(line::storedNumber).toArray());
  }

  @Override
  public void parse(TablePlan plan, Consumer<TableBlock> sink) throws IOException {
    Footer footer = new Footer(plan, origin);
    int width = plan.layout.width();
    int blockRows = Math.max(Footer.MOST_LINES, BLOCK_CELLS / width);
    while (true) {
      for (Line line;
          waiting.size() <= blockRows + Footer.MOST_LINES && (line = lines.next()) != null; ) {
        waiting.add(line);
      }
      boolean last = waiting.size() <= blockRows + Footer.MOST_LINES;
      BlockBuilder rows = new BlockBuilder(plan, waiting.size() + 1);
      while (waiting.size() > Footer.MOST_LINES && !rows.hasFault()) {
        add(waiting.remove(), plan, rows);
      }
      if (last || rows.hasFault()) {
        addTail(plan, footer, rows);
        sink.accept(rows.block());
        return;
      }
      footer.add(rows.block());
      sink.accept(rows.block());
    }
  }

  private void addTail(TablePlan plan, Footer footer, BlockBuilder rows) {
    int end = margin + plan.layout.width();
    List<Line> tail =
        waiting.stream()
            .map(line -> cut(line, line.firstFilled() < margin ? 0 : margin, end))
            .toList();
    long footerLine = rows.hasFault() ? 0 : footer.firstLine(tail, rows);
    for (Line line : waiting) {
      if (line.number() < footerLine && !rows.hasFault()) {
        add(line, plan, rows);
      }
    }
  }

  private void add(Line line, TablePlan plan, BlockBuilder rows) {
    int width = plan.layout.width();
    if (line.firstFilled() < margin || line.width() > margin + width) {
      rows.refuseRow(
          line.number(), "it has a cell outside the table's " + Wording.count(width, "column"));
      return;
    }
    for (int column = 0; column < width; column++) {
      String cell = line.cell(margin + column);
      double number = line.storedNumber(margin + column);
      if (plan.kinds[column] == Kind.SKIP) {
        continue;
      } else if (Double.isNaN(number)) {
        rows.text(column, cell);
      } else {
        rows.number(column, number);
      }
    }
    rows.endRow(line.number());
  }
}
