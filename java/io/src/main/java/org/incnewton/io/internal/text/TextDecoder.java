package org.incnewton.io.internal.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.bytes.Bytes;

/**
 * Turns a file's bytes into valid UTF-8, which most files are already: those are only checked. A
 * file with no byte-order mark is UTF-8, unless its first byte outside ASCII cannot be: then it is
 * Windows-1252. That byte may come anywhere, so the choice stays open until it does.
 */
public final class TextDecoder {
  /** With less room than this, the next character might not fit. */
  static final int LEAST_ROOM = 8;

  private static final int AT_A_TIME = 1 << 13;

  /** Whatever UTF-8 takes for a character, or for half of a surrogate pair, is no more. */
  private static final int MOST_BYTES_PER_CHAR = 3;

  private final InputStream in;
  private final Origin origin;
  private final CharBuffer characters = CharBuffer.allocate(AT_A_TIME);

  /** Bytes that have been read and not yet decoded. */
  private ByteBuffer waiting = ByteBuffer.allocate(AT_A_TIME).limit(0);

  private CharsetDecoder decoder;
  private boolean undecided;
  private boolean exhausted;
  private boolean finished;

  public TextDecoder(Bytes in, @Nullable Charset chosen, Origin origin) throws IOException {
    this.in = in;
    this.origin = origin;
    Charset charset = chosen != null ? chosen : marked(in.beginning());
    undecided = charset == null;
    decoder = (charset == null ? StandardCharsets.UTF_8 : charset).newDecoder();
  }

  private static @Nullable Charset marked(String bytes) {
    if (bytes.startsWith("\u00ff\u00fe\0\0") || bytes.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32");
    }
    if (bytes.startsWith("\u00ff\u00fe") || bytes.matches("(?s)[^\0]\0[^\0]\0.*")) {
      return StandardCharsets.UTF_16LE;
    }
    if (bytes.startsWith("\u00fe\u00ff") || bytes.matches("(?s)\0[^\0]\0[^\0].*")) {
      return StandardCharsets.UTF_16BE;
    }
    return null;
  }

  String charsetName() {
    return decoder.charset().name();
  }

  /** Whether the last character has been handed over. */
  boolean finished() {
    return finished;
  }

  /**
   * Adds text until {@code out} is nearly full or the text ends.
   *
   * @throws CharacterCodingException at bytes that are no text; {@code out} holds all before them
   */
  void fill(ByteBuffer out) throws IOException {
    while (!finished && out.remaining() >= LEAST_ROOM) {
      if (decoder.charset().equals(StandardCharsets.UTF_8)) {
        passOn(out);
      } else {
        convert(out);
      }
    }
  }

  private void passOn(ByteBuffer out) throws IOException {
    int from = out.position();
    out.put(waiting);
    int count = in.read(out.array(), out.position(), out.remaining());
    exhausted = count < 0;
    int to = out.position() + Math.max(count, 0);
    int ascii = EightBytes.endOfAscii(out.array(), from, to);
    ByteBuffer rest = ByteBuffer.wrap(out.array(), ascii, to - ascii);
    CoderResult result;
    do {
      result = decoder.decode(rest, characters.clear(), exhausted);
    } while (result.isOverflow());
    undecided &= rest.position() == ascii;
    out.position(rest.position());
    if (rest.remaining() > waiting.capacity()) {
      waiting = ByteBuffer.allocate(rest.remaining());
    }
    waiting.clear().put(rest).flip();
    if (!result.isError()) {
      finished = exhausted;
    } else if (undecided) {
      undecided = false;
      decoder = Charset.forName("windows-1252").newDecoder();
      origin.note("not UTF-8, so read as Windows-1252; if that is wrong, give withCharset");
    } else {
      result.throwException();
    }
  }

  private void convert(ByteBuffer out) throws IOException {
    characters.clear().limit(Math.min(AT_A_TIME, out.remaining() / MOST_BYTES_PER_CHAR));
    CoderResult result = decoder.decode(waiting, characters, exhausted);
    out.put(characters.flip().toString().getBytes(StandardCharsets.UTF_8));
    if (result.isError()) {
      result.throwException();
    } else if (result.isUnderflow() && exhausted) {
      finished = true;
    } else if (result.isUnderflow()) {
      waiting.compact();
      int count = in.read(waiting.array(), waiting.position(), waiting.remaining());
      exhausted = count < 0;
      waiting.position(waiting.position() + Math.max(count, 0)).flip();
    }
  }
}
