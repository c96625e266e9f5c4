package org.incnewton.io.internal.numpy;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.HalfPrecision;
import org.incnewton.io.internal.bytes.Signature;
import org.incnewton.io.internal.text.Cells;

/** An opened array from a .npy or .safetensors file: its header, and its elements in turn. */
final class NpyArray {
  final ArrayHeader header;
  final long rows;
  final int columns;
  final Origin origin;

  private final InputStream in;
  private final char kind;
  private final int elementBytes;

  /** How many bytes of other arrays follow this one. */
  private final long bytesAfter;

  private ByteBuffer elements = ByteBuffer.allocate(0);

  NpyArray(ArrayHeader header, InputStream in, long bytesAfter, Origin origin) {
    this.header = header;
    this.in = in;
    this.bytesAfter = bytesAfter;
    this.origin = origin;
    rows = header.rows();
    columns = header.columns();
    kind = header.kind();
    elementBytes = header.elementBytes();
  }

  static NpyArray ofNpy(InputStream in, Origin origin) throws IOException {
    return new NpyArray(ArrayHeader.readNpy(in, origin), in, 0, origin);
  }

  /** The matrix that a file holds, or its labels. */
  static NpyArray of(Content content, boolean labels, Origin origin) throws IOException {
    // Labels may be read one at a time.
    InputStream in = labels ? new BufferedInputStream(content.bytes()) : content.bytes();
    return content.signature() == Signature.SAFETENSORS
        ? Safetensors.open(in, labels, origin)
        : ofNpy(in, origin);
  }

  static void skip(InputStream in, long bytes, Origin origin) throws IOException {
    byte[] skipped = new byte[1 << 16];
    for (long left = bytes; left > 0; left -= skipped.length) {
      int count = (int) Math.min(left, skipped.length);
      if (in.readNBytes(skipped, 0, count) < count) {
        throw ArrayHeader.cutShort(origin);
      }
    }
  }

  boolean holdsText() {
    return kind == 'U' || kind == 'S';
  }

  /** Whether single precision holds every element exactly. */
  boolean fitsFloats() {
    return elementBytes <= (kind == 'f' ? 4 : 2);
  }

  /** The next {@code count} elements, undecoded, and good until the next call. */
  ByteBuffer read(int count) throws IOException {
    int bytes = count * elementBytes;
    if (elements.capacity() < bytes) {
      elements = ByteBuffer.allocate(bytes).order(header.order());
    }
    if (in.readNBytes(elements.array(), 0, bytes) < bytes) {
      throw ArrayHeader.cutShort(origin);
    }
    return elements;
  }

  /** Refuses a file that goes on, such as several arrays saved into one. */
  void requireEnd() throws IOException {
    skip(in, bytesAfter, origin);
    if (in.read() >= 0) {
      throw goesOn();
    }
  }

  InvalidInputException goesOn() {
    return origin.error("the file goes on after the array that its header describes");
  }

  double number(ByteBuffer elements, int index) {
    int at = index * elementBytes;
    if (kind == ArrayHeader.BFLOAT) {
      return Float.intBitsToFloat(elements.getShort(at) << Short.SIZE);
    } else if (kind == 'f') {
      return switch (elementBytes) {
        case 8 -> elements.getDouble(at);
        case 4 -> elements.getFloat(at);
        default -> HalfPrecision.value(elements.getShort(at));
      };
    }
    long signed =
        switch (elementBytes) {
          case 8 -> elements.getLong(at);
          case 4 -> elements.getInt(at);
          case 2 -> elements.getShort(at);
          default -> elements.get(at);
        };
    return signed < 0 && kind != 'i' ? signed + Math.scalb(1.0, 8 * elementBytes) : (double) signed;
  }

  String text(ByteBuffer elements, int index) {
    String charset = header.order() == ByteOrder.BIG_ENDIAN ? "UTF-32BE" : "UTF-32LE";
    return Cells.clean(
        new String(
            elements.array(),
            index * elementBytes,
            elementBytes,
            kind == 'U' ? Charset.forName(charset) : StandardCharsets.UTF_8));
  }
}
