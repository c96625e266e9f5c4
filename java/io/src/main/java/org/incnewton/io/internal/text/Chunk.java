package org.incnewton.io.internal.text;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Whole records of UTF-8 text: {@code lines} lines, the first of them being line {@code firstLine}.
 *
 * @param text has a line feed after its {@code length} bytes, and {@link #SLACK} bytes to spare
 * @param quoted whether any cell may be in quotes
 */
public record Chunk(byte[] text, int length, long firstLine, int lines, boolean quoted) {
  /** Numbers are read eight bytes at a time, so a little past their end. */
  static final int SLACK = 2 * Long.BYTES;

  /** This text and then the text that follows it in the file. */
  public Chunk followedBy(Chunk next) {
    byte[] joined = Arrays.copyOf(text, length + next.length + SLACK);
    System.arraycopy(next.text, 0, joined, length, next.length + 1);
    return new Chunk(
        joined, length + next.length, firstLine, lines + next.lines, quoted || next.quoted);
  }

  /** The first {@code bytes}, which end a record, in the same array. */
  public Chunk upTo(int bytes) {
    text[bytes] = '\n';
    return new Chunk(text, bytes, firstLine, lines, quoted);
  }

  /** The number of the line that begins at {@code index}, counted back from the end. */
  public long lineAt(int index) {
    long line = firstLine + lines;
    for (int i = index; i < length; i++) {
      boolean ends = text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n');
      line -= ends || i == length - 1 ? 1 : 0;
    }
    return line;
  }

  public String decode(int from, int to) {
    return new String(text, from, to - from, StandardCharsets.UTF_8);
  }

  public boolean isAscii() {
    return EightBytes.endOfAscii(text, 0, length) == length;
  }
}
