package org.incnewton.io.internal.table;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.table.TablePlan.WhenMissing;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.Chunk;
import org.incnewton.io.internal.text.ParallelParser;
import org.incnewton.io.internal.text.TextChunks;

/** CSV and its relatives. The first lines give the layout, and pieces are parsed side by side. */
public final class DelimitedText implements TableSource {
  /** The first line that tells Excel the separator. */
  private static final Pattern SEPARATOR_HINT = Pattern.compile("\"?sep=([^\"\\r\\n])\"?[\\r\\n]");

  private final TextChunks text;
  private final ReadOptions options;
  private final Origin origin;

  /** The last two pieces that hold cells wait here, since a footer may lie across both. */
  private final Deque<Chunk> ahead = new ArrayDeque<>();

  /** A piece of nothing but empty rows, which a prediction refuses if data follows it. */
  private @Nullable Chunk empty;

  private long rowsRead;

  /** Waits for the pieces that are ahead, since a fault in them comes first. */
  private @Nullable InvalidInputException failure;

  public DelimitedText(TextChunks text, ReadOptions options, Origin origin) {
    this.text = text;
    this.options = options;
    this.origin = origin;
  }

  @Override
  public TableLayout layout(List<String> expectedNames, List<String> missingValues)
      throws IOException {
    Character separator = options.separator;
    String head = text.peek();
    Matcher hint = SEPARATOR_HINT.matcher(head);
    if (options.skippedLines != null) {
      text.skipLines(options.skippedLines);
      head = text.peek();
    } else if (hint.lookingAt()) {
      separator = separator != null ? separator : hint.group(1).charAt(0);
      text.skipLines(1);
      head = text.peek();
    }
    if (separator == null) {
      separator =
          isOneColumn(head, expectedNames)
              ? TableLayout.NO_SEPARATOR
              : SeparatorFinder.recognise(head);
    }
    List<Line> lines = TextSample.of(head, separator, TableSample.ROWS, text.line());
    if (lines.isEmpty()) {
      text.next(separator); // Reports an unclosed quote, if that is why.
      throw origin.error("the file has no rows");
    }
    Heading heading = Heading.find(lines, expectedNames, missingValues, options, origin);
    Line first = heading.first();
    List<String> names = new ArrayList<>(first.cells());
    if (heading.hasHeader() && separator == ' ' && names.get(0).equals("#")) {
      names.remove(0);
    } else if (heading.hasHeader() && hasRowNames(heading, head, separator)) {
      names.add(0, "");
    } else {
      names.set(0, HeaderFinder.withoutCommentMark(names.get(0)));
    }
    long firstRow = heading.hasHeader() ? first.next() : first.number();
    text.skipLines(firstRow == 0 ? head.lines().count() : firstRow - text.line());
    return heading.layout(separator, names, origin);
  }

  private static boolean isOneColumn(String head, List<String> expectedNames) {
    String firstLine = Cells.clean(head.lines().findFirst().orElse(""));
    return expectedNames.contains(firstLine) && head.indexOf(';') < 0 && head.indexOf('\t') < 0;
  }

  /**
   * R's write.table names the rows, and puts nothing above those names. Between commas, one cell
   * too many could be a decimal comma instead, so there the names must be quoted or count from 1.
   */
  private boolean hasRowNames(Heading heading, String head, char separator) {
    int width = heading.first().width();
    List<Line> rows = heading.rows();
    if (rows.isEmpty()
        || rows.stream().anyMatch(row -> row.width() != width + 1)
        || rows.stream().allMatch(row -> row.cell(width).isEmpty())
        || rows.stream().map(row -> row.cell(0)).distinct().count() < rows.size()) {
      return false;
    }
    boolean quoted =
        head.lines()
            .skip(rows.get(0).number() - text.line())
            .findFirst()
            .orElse("")
            .startsWith("\"");
    boolean counted =
        IntStream.range(0, rows.size())
            .allMatch(i -> rows.get(i).cell(0).equals(Integer.toString(i + 1)));
    return quoted || (rows.size() > 1 && (counted || separator == ' ' || separator == '\t'));
  }

  @Override
  public void parse(TablePlan plan, Consumer<TableBlock> sink) throws IOException {
    Footer footer = new Footer(plan, origin);
    ParallelParser.run(
        () -> next(plan),
        chunk -> text.consume(chunk, piece -> TableParser.parse(piece, plan).block()),
        block -> {
          rowsRead += block.rowsRead;
          footer.add(block);
          sink.accept(block);
        },
        options.threads);
    Chunk last = ahead.poll();
    Chunk following = ahead.poll();
    if (last != null
        && following != null
        && last.firstLine() + last.lines() < following.firstLine()) {
      TableBlock block = TableParser.parse(last, plan).block();
      footer.add(block);
      sink.accept(block);
      last = following;
    } else if (last != null && following != null) {
      last = last.followedBy(following);
    }
    if (last != null) {
      sink.accept(parseLast(last, plan, footer));
    }
  }

  private @Nullable Chunk next(TablePlan plan) throws IOException {
    try {
      while (failure == null && ahead.size() <= 2) {
        if (!readAhead(plan)) {
          return null;
        }
      }
    } catch (InvalidInputException later) {
      failure = later;
    }
    if (failure != null && ahead.isEmpty()) {
      throw failure;
    }
    return ahead.remove();
  }

  private boolean readAhead(TablePlan plan) throws IOException {
    text.requireRows(rowsRead);
    Chunk chunk = text.next(plan.layout.separator());
    if (chunk == null) {
      return false;
    }
    if (endOfRows(chunk, plan) > 0) {
      if (empty != null) {
        ahead.add(empty);
        empty = null;
      }
      ahead.add(chunk);
    } else if (plan.keepsEmptyRows && empty == null && !chunk.decode(0, chunk.length()).isBlank()) {
      empty = chunk;
    }
    return true;
  }

  /**
   * Where the empty rows and cells at the end begin, such as a spreadsheet leaves. They stay if
   * rows without values are to keep their places, and in a single column "" is a row.
   */
  private static int endOfRows(Chunk chunk, TablePlan plan) {
    if (plan.whenMissing == WhenMissing.MARK) {
      return chunk.length();
    }
    char separator = plan.layout.separator();
    byte[] text = chunk.text();
    int end = chunk.length();
    while (end > 0) {
      byte c = text[end - 1];
      boolean emptyQuotes =
          c == '"'
              && end > 1
              && text[end - 2] == '"'
              && (text[end] == separator || (end > 2 && text[end - 3] == separator));
      if (!emptyQuotes && c != separator && (c < 0 || c > ' ')) {
        break;
      }
      end -= emptyQuotes ? 2 : 1;
    }
    return end;
  }

  /** Parses all but the last few lines as usual, and lets the footer judge those. */
  private static TableBlock parseLast(Chunk chunk, TablePlan plan, Footer footer) {
    char separator = plan.layout.separator();
    byte[] text = chunk.text();
    int end = endOfRows(chunk, plan);
    while (end < chunk.length() && text[end] != '\n' && text[end] != '\r') {
      end++;
    }
    int start = startOfTail(text, end);
    long firstLine = chunk.lineAt(start);
    String tail = chunk.decode(start, end) + "\n";
    BlockBuilder rows = TableParser.parse(chunk.upTo(start), plan);
    List<Line> lines = TextSample.of(tail, separator, Integer.MAX_VALUE, firstLine);
    long dataLines = footer.firstLine(lines, rows) - firstLine;
    String data = tail.lines().limit(dataLines).collect(Collectors.joining("\n"));
    TableParser.parse(data, firstLine, plan, rows);
    return rows.block();
  }

  /** Goes back over a few lines, but not into a quoted cell, nor far in a wide table. */
  private static int startOfTail(byte[] text, int end) {
    int start = end;
    int lines = 0;
    int quotes = 0;
    for (int i = end - 1;
        i >= -1 && lines < Footer.MOST_LINES && end - start < TextSample.ENOUGH_CELLS;
        i--) {
      if (i < 0 || text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n')) {
        if (quotes % 2 == 1) {
          break;
        }
        start = i + 1;
        lines++;
      } else if (text[i] == '"') {
        quotes++;
      }
    }
    return start;
  }
}
