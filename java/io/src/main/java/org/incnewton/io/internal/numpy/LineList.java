package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.Chunk;
import org.incnewton.io.internal.text.NumberParser;
import org.incnewton.io.internal.text.TextChunks;
import org.incnewton.io.internal.text.TextDecoder;

/** A text file with one entry to a line, such as the labels of a matrix. It is held in memory. */
public final class LineList {
  private static final Pattern SEVERAL_CELLS = Pattern.compile("(\"[^\"]*\"|[^\",;\\t]*)[,;\\t].*");
  private static final Pattern ROW_NAME = Pattern.compile("^(\"[^\"]*\"|[^,]*),");
  private static final Pattern DECIMAL_COMMA = Pattern.compile("-?\\d+,\\d+");
  private static final int BYTES_PER_ENTRY = 56;

  private LineList() {}

  /**
   * The entries, without a header or the row names that pandas and R write.
   *
   * @param noun what an entry is, for the error if there are not {@code count} of them
   */
  public static List<String> read(
      Content content, long count, String noun, ReadOptions options, Origin origin)
      throws IOException {
    List<String> lines = lines(content, count + 2, options, origin);
    boolean named = !lines.isEmpty() && lines.get(0).matches("(\"\")?,.*");
    if (named) {
      lines.replaceAll(line -> ROW_NAME.matcher(line).replaceFirst(""));
    }
    if (lines.size() > 1
        && lines.stream().allMatch(line -> SEVERAL_CELLS.matcher(line).matches())
        && !(Objects.equals(options.decimalMark, ',')
            && lines.stream().allMatch(DECIMAL_COMMA.asMatchPredicate()))) {
      throw origin.error("it has several columns, but should have one " + noun + " to a line");
    }
    lines.replaceAll(LineList::unquoted);
    if (lines.size() == count + 1 && (named || isHeader(lines))) {
      origin.note("its first line, " + Wording.quote(lines.remove(0)) + ", is taken for a header");
    } else if (lines.size() != count || named) {
      int found = lines.size() - (named ? 1 : 0);
      throw origin.error(
          "the data needs "
              + Wording.count(count, noun)
              + ", one to a line, but this file has "
              + (lines.size() > count + 1 ? "more" : found));
    }
    return lines;
  }

  /** Stops once there are {@code most}. */
  private static List<String> lines(Content content, long most, ReadOptions options, Origin origin)
      throws IOException {
    TextChunks text =
        new TextChunks(new TextDecoder(content.bytes(), options.charset, origin), origin);
    List<String> lines = new ArrayList<>();
    double bytes = 0;
    for (Chunk chunk; lines.size() < most && (chunk = text.next(',')) != null; ) {
      int before = lines.size();
      text.consume(chunk, piece -> piece.decode(0, piece.length()))
          .lines()
          .map(Cells::clean)
          .filter(line -> !line.isEmpty())
          .forEach(lines::add);
      text.requireRows(lines.size());
      bytes += chunk.length() + (double) BYTES_PER_ENTRY * (lines.size() - before);
      Limits.requireRoom(origin.name(), lines.size(), bytes);
    }
    return lines;
  }

  private static String unquoted(String line) {
    boolean quoted = line.length() > 1 && line.startsWith("\"") && line.endsWith("\"");
    return quoted ? Cells.clean(line.substring(1, line.length() - 1).replace("\"\"", "\"")) : line;
  }

  /** Anything else is one entry too many, and dropping it could shift every other. */
  private static boolean isHeader(List<String> lines) {
    return !NumberParser.looksNumeric(lines.get(0)) && lines.lastIndexOf(lines.get(0)) == 0;
  }
}
