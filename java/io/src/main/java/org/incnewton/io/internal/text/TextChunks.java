package org.incnewton.io.internal.text;

import java.io.IOException;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;

/** Cuts a text file into pieces of whole records, in bounded memory. */
public final class TextChunks {
  /** Small enough for a piece and its parsed rows to stay in a core's cache. */
  private static final int USUAL_CHARACTERS = 200_000;

  /** Pieces of a wide file grow to hold this many lines, up to {@link #LARGE_CHARACTERS}. */
  private static final int FEWEST_LINES = 32;

  private static final int LARGE_CHARACTERS = 4_000_000;

  /**
   * Whole records: {@code lines} lines, the first of them being line {@code firstLine}.
   *
   * @param text has a line feed after its {@code length} characters
   * @param quoted whether any cell may be in quotes
   */
  public record Chunk(
      char[] text, int length, long firstLine, int lines, boolean quoted, boolean last) {}

  private final TextDecoder decoder;
  private final Origin origin;
  private CharBuffer pending = CharBuffer.allocate(USUAL_CHARACTERS);
  private final Queue<char[]> spare = new ConcurrentLinkedQueue<>();
  private long line = 1;

  public TextChunks(TextDecoder decoder, Origin origin) throws IOException {
    this.decoder = decoder;
    this.origin = origin;
    fill();
    if (pending.position() > 0 && pending.get(0) == '\ufeff') {
      discard(1, 0);
    }
  }

  /** The number of the next line, counted from 1. */
  public long line() {
    return line;
  }

  /** The next lines, left unread, for recognising the layout. */
  public String peek() throws IOException {
    int end = scan(RecordScanner.NO_QUOTING).end;
    return new String(pending.array(), 0, end);
  }

  public void skipLines(long count) throws IOException {
    long wanted = line + count;
    while (line < wanted) {
      RecordScanner scanned = scan(RecordScanner.NO_QUOTING);
      if (scanned.end == 0) {
        return;
      }
      int lines = (int) Math.min(wanted - line, scanned.lines);
      discard(startOfLine(lines, scanned.end), lines);
    }
  }

  private int startOfLine(int lines, int end) {
    char[] text = pending.array();
    int i = 0;
    for (int passed = 0; passed < lines && i < end; i++) {
      if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == end || text[i + 1] != '\n'))) {
        passed++;
      }
    }
    return i;
  }

  /** The next piece, which the caller may keep and change, or null at the end. */
  @Nullable
  public Chunk next(char separator) throws IOException {
    RecordScanner scanned = scan(separator);
    if (scanned.fault != null) {
      throw origin.errorAtLine(line + scanned.faultLine, scanned.fault);
    }
    if (scanned.end == 0) {
      return null;
    }
    char[] text = pending.array();
    char[] fresh = spare.poll();
    if (fresh == null || fresh.length != pending.capacity()) {
      fresh = new char[decoder.finished() ? 0 : pending.capacity()];
    }
    pending = CharBuffer.wrap(fresh).put(pending.flip().position(scanned.end));
    text = scanned.end < text.length ? text : Arrays.copyOf(text, scanned.end + 1);
    text[scanned.end] = '\n';
    Chunk chunk =
        new Chunk(text, scanned.end, line, scanned.lines, scanned.quoted, decoder.finished());
    line += scanned.lines;
    return chunk;
  }

  /**
   * Parses a piece, on any thread, and takes its array back: fresh memory costs more than parsing.
   */
  public <T> T consume(Chunk chunk, Function<Chunk, T> parser) {
    T parsed = parser.apply(chunk);
    spare.add(chunk.text());
    return parsed;
  }

  private RecordScanner scan(char separator) throws IOException {
    while (true) {
      fill();
      RecordScanner scanned =
          new RecordScanner(pending.array(), pending.position(), separator, decoder.finished());
      int wanted = pending.capacity() < LARGE_CHARACTERS ? FEWEST_LINES : 1;
      if (decoder.finished() || scanned.lines >= wanted) {
        return scanned;
      }
      if (pending.capacity() > Limits.LINE_CHARACTERS) {
        String limit = "the limit of " + Wording.count(Limits.LINE_CHARACTERS, "character");
        throw scanned.openQuoteLine < 0
            ? origin.errorAtLine(line, "the line is longer than " + limit)
            : origin.errorAtLine(
                line + scanned.openQuoteLine, "a quote is not closed within " + limit);
      }
      // The longest line leaves room for its CR LF and one character of look-ahead.
      int capacity = Math.min(2 * pending.capacity(), Limits.LINE_CHARACTERS + 3);
      pending = CharBuffer.allocate(capacity).put(pending.flip());
    }
  }

  private void fill() throws IOException {
    try {
      decoder.fill(pending);
    } catch (CharacterCodingException notText) {
      // A stand-in for the bad byte makes its line count even when it begins one.
      char[] seen = Arrays.copyOf(pending.array(), pending.position() + 1);
      int lines = new RecordScanner(seen, seen.length, RecordScanner.NO_QUOTING, true).lines;
      throw origin.errorAtLine(
          line + lines - 1,
          "not valid " + decoder.charsetName() + " text; name the encoding with --encoding");
    }
  }

  private void discard(int characters, int lines) {
    pending.flip().position(characters).compact();
    line += lines;
  }
}
