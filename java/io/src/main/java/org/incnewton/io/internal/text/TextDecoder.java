package org.incnewton.io.internal.text;

import java.io.BufferedInputStream;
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
 * Turns bytes into text. A file with no byte-order mark is UTF-8, unless its first byte outside
 * ASCII cannot be: then it is Windows-1252. That byte may come anywhere, so the choice stays open
 * until it does.
 */
public final class TextDecoder {
  /**
   * The JDK decodes ASCII with vector instructions only once its caller is fully compiled, which
   * takes thousands of calls. With larger pieces, hundreds of megabytes would go by first.
   */
  private static final int BYTES_AT_A_TIME = 2048;

  private final InputStream in;
  private final Origin origin;
  private final ByteBuffer buffer = ByteBuffer.allocate(BYTES_AT_A_TIME).limit(0);
  private CharsetDecoder decoder;
  private boolean undecided;
  private boolean exhausted;
  private boolean finished;

  public TextDecoder(Bytes in, @Nullable Charset chosen, Origin origin) throws IOException {
    this.in = new BufferedInputStream(in, 1 << 17);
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
   * Decodes until {@code out} is full or the text ends.
   *
   * @throws CharacterCodingException at bytes that are no text; {@code out} holds all before them
   */
  void fill(CharBuffer out) throws IOException {
    while (!finished) {
      int bytesBefore = buffer.position();
      int charactersBefore = out.position();
      CoderResult result = decoder.decode(buffer, out, exhausted);
      undecided &= buffer.position() - bytesBefore == out.position() - charactersBefore;
      if (result.isOverflow()) {
        return;
      } else if (result.isError() && undecided) {
        undecided = false;
        decoder = Charset.forName("windows-1252").newDecoder();
        origin.note("not UTF-8, so read as Windows-1252; if that is wrong, give --encoding");
      } else if (result.isError()) {
        result.throwException();
      } else if (exhausted) {
        finished = true;
      } else {
        refill();
      }
    }
  }

  private void refill() throws IOException {
    buffer.compact();
    int count = in.read(buffer.array(), buffer.position(), buffer.remaining());
    exhausted = count < 0;
    buffer.position(buffer.position() + Math.max(count, 0)).flip();
  }
}
