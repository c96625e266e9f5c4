package org.incnewton.io.internal.table;

import java.util.regex.Pattern;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.TextChunks.Chunk;

/** Cuts off what people leave below a table: a row of totals, or a closing code fence. */
public final class Footer {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)[\\s\",;|]*((grand )?totals?|sum|summe|gesamt):?([\",;|\\t].*)?");

  private Footer() {}

  public static boolean saysTotal(String text) {
    return TOTAL.matcher(text).matches();
  }

  /** The last piece of a file without its footer. A total counts only if {@code totalIsNoLevel}. */
  public static Chunk trim(Chunk chunk, char separator, boolean totalIsNoLevel, Origin origin) {
    char[] text = chunk.text();
    int end = chunk.length();
    while (end > 0 && (Cells.isPadding(text[end - 1]) || text[end - 1] == separator)) {
      end--;
    }
    int start = end;
    while (start > 0 && text[start - 1] != '\n' && text[start - 1] != '\r') {
      start--;
    }
    String line = new String(text, start, end - start);
    boolean insideQuotes = line.chars().filter(c -> c == '"').count() % 2 == 1;
    if (totalIsNoLevel && !insideQuotes && saysTotal(line) && !hasTotal(text, start)) {
      origin.note("the last row holds totals and is left out: " + Wording.quote(line));
    } else if (!line.equals("```")) {
      return chunk;
    }
    text[start] = '\n';
    return new Chunk(text, start, chunk.firstLine(), chunk.lines(), chunk.quoted(), true);
  }

  private static boolean hasTotal(char[] text, int length) {
    return new String(text, 0, length).lines().anyMatch(Footer::saysTotal);
  }
}
