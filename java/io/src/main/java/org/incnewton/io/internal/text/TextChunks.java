package org.incnewton.io.internal.text;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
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
  private static final int USUAL_BYTES = 200_000;

  /** Pieces of a wide file grow to hold this many lines, up to {@link #LARGE_BYTES}. */
  private static final int FEWEST_LINES = 32;

  private static final int LARGE_BYTES = 4_000_000;

  private final TextDecoder decoder;
  private final Origin origin;
  private final Queue<byte[]> spare = new ConcurrentLinkedQueue<>();
  private int capacity = USUAL_BYTES;
  private ByteBuffer pending = buffer();
  private long line = 1;

  public TextChunks(TextDecoder decoder, Origin origin) throws IOException {
    this.decoder = decoder;
    this.origin = origin;
    fill();
    if (pending.position() >= 3
        && new String(pending.array(), 0, 3, StandardCharsets.UTF_8).equals("\ufeff")) {
      discard(3, 0);
    }
  }

  private ByteBuffer buffer() {
    byte[] text = spare.poll();
    int length = capacity + Chunk.SLACK;
    return ByteBuffer.wrap(
        text != null && text.length == length ? text : new byte[length], 0, capacity);
  }

  /** The number of the next line, counted from 1. */
  public long line() {
    return line;
  }

  /** The next lines, left unread, for recognising the layout. */
  public String peek() throws IOException {
    int end = scan(RecordScanner.NO_QUOTING).end;
    return new String(pending.array(), 0, end, StandardCharsets.UTF_8);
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
    byte[] text = pending.array();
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
    byte[] text = pending.array();
    pending.flip().position(scanned.end);
    pending = (decoder.finished() ? ByteBuffer.allocate(0) : buffer()).put(pending);
    text[scanned.end] = '\n';
    Chunk chunk = new Chunk(text, scanned.end, line, scanned.lines, scanned.quoted);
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
      int wanted = capacity < LARGE_BYTES ? FEWEST_LINES : 1;
      // The longest line leaves room for its CR LF and for looking ahead.
      int largest = Limits.lineBytes() + 3 + TextDecoder.LEAST_ROOM;
      if (decoder.finished() || scanned.lines >= (capacity < largest ? wanted : 1)) {
        return scanned;
      }
      if (capacity >= largest) {
        String limit = Limits.describeLineLimit();
        throw scanned.openQuoteLine < 0
            ? origin.errorAtLine(line, "the line is longer than " + limit)
            : origin.errorAtLine(
                line + scanned.openQuoteLine, "a quote is not closed within " + limit);
      }
      capacity = Math.min(2 * capacity, largest);
      pending = buffer().put(pending.flip());
    }
  }

  private void fill() throws IOException {
    try {
      decoder.fill(pending);
    } catch (CharacterCodingException notText) {
      // A stand-in for the bad byte makes its line count even when it begins one.
      byte[] seen = Arrays.copyOf(pending.array(), pending.position() + 1);
      int lines = new RecordScanner(seen, seen.length, RecordScanner.NO_QUOTING, true).lines;
      throw origin.errorAtLine(
          line + lines - 1,
          "not valid " + decoder.charsetName() + " text; name the encoding with withCharset");
    }
  }

  private void discard(int bytes, int lines) {
    int limit = pending.limit();
    pending.flip().position(bytes).compact().limit(limit);
    line += lines;
  }

  /** Refuses text that goes on and on although it has given only so many rows. */
  public void requireRows(long rows) {
    if (line > Limits.BLANK_LINES + Limits.LINES_PER_ROW * rows) {
      throw origin.error(
          "more than the limit of " + Wording.count(Limits.BLANK_LINES, "blank line"));
    }
  }
}
