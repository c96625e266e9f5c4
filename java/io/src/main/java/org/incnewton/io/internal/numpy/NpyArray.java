package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Bytes;
import org.incnewton.io.internal.text.Cells;

/** An opened NumPy .npy file of one or two dimensions: its header, and its elements in turn. */
final class NpyArray {
  private static final int LONGEST_HEADER = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)([a-zA-Z])(\\d{0,5})['\"]");
  private static final Pattern ORDER =
      Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*(True|False)");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([^)]*)\\)");
  private static final Pattern SUPPORTED = Pattern.compile("f[248]|[iu][1248]|b1|[US][1-9]\\d*");

  final long rows;
  final int columns;

  /** Whether whole columns follow one another, where usually rows do. */
  final boolean byColumn;

  final Origin origin;

  private final Bytes in;
  private final ByteOrder byteOrder;
  private final char kind;
  private final int elementBytes;

  NpyArray(Bytes in, Origin origin) throws IOException {
    this.in = in;
    this.origin = origin;
    String header = readHeader(in, origin);
    Matcher order = ORDER.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!order.find() || !shape.find() || !shape.group(1).matches("[\\d\\sL,]*")) {
      throw origin.error("the .npy header is damaged");
    }
    Matcher type = TYPE.matcher(header);
    if (!type.find() || !SUPPORTED.matcher(type.group(2) + type.group(3)).matches()) {
      throw origin.error("the array holds no plain numbers; save it with astype(float)");
    }
    byteOrder = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    kind = type.group(2).charAt(0);
    elementBytes = Integer.parseInt(type.group(3)) * (kind == 'U' ? 4 : 1);
    double[] sizes =
        Arrays.stream(shape.group(1).split("\\D+"))
            .filter(size -> !size.isEmpty())
            .mapToDouble(Double::parseDouble)
            .toArray();
    if (sizes.length != 1 && sizes.length != 2) {
      throw origin.error(
          "the array has " + sizes.length + " dimensions; reshape it to rows and columns");
    }
    if (sizes.length == 2 && (sizes[1] > Limits.COLUMNS || sizes[1] == 0)) {
      throw origin.error("the array needs from 1 to " + Wording.count(Limits.COLUMNS, "column"));
    }
    rows = (long) sizes[0];
    columns = sizes.length == 2 ? (int) sizes[1] : 1;
    byColumn = order.group(1).equals("True") && columns > 1;
  }

  private static String readHeader(Bytes in, Origin origin) throws IOException {
    if (!in.isNpy()) {
      throw origin.error("this is not a .npy file");
    }
    int version = exactly(in, 8, origin)[6];
    if (version < 1 || version > 3) {
      throw origin.error("version " + version + " of the .npy format is not supported");
    }
    byte[] size = Arrays.copyOf(exactly(in, version == 1 ? 2 : 4, origin), 4);
    int length = ByteBuffer.wrap(size).order(ByteOrder.LITTLE_ENDIAN).getInt();
    if (length < 0 || length > LONGEST_HEADER) {
      throw origin.error("the .npy header is damaged");
    }
    return new String(exactly(in, length, origin), StandardCharsets.ISO_8859_1);
  }

  private static byte[] exactly(Bytes in, int count, Origin origin) throws IOException {
    byte[] bytes = new byte[count];
    if (in.readNBytes(bytes, 0, count) < count) {
      throw origin.error("the file is cut short: it ends before the array does");
    }
    return bytes;
  }

  boolean holdsText() {
    return kind == 'U' || kind == 'S';
  }

  /** Whether single precision holds every element exactly. */
  boolean fitsFloats() {
    return elementBytes <= (kind == 'f' ? 4 : 2);
  }

  int elementBytes() {
    return elementBytes;
  }

  /** The next {@code count} elements, undecoded. */
  ByteBuffer read(int count) throws IOException {
    return ByteBuffer.wrap(exactly(in, count * elementBytes, origin)).order(byteOrder);
  }

  /** Refuses a file that goes on, such as several arrays saved into one. */
  void requireEnd() throws IOException {
    if (in.read() >= 0) {
      throw origin.error("the file goes on after the array that its header describes");
    }
  }

  double number(ByteBuffer elements, int index) {
    int at = index * elementBytes;
    if (kind == 'f') {
      return switch (elementBytes) {
        case 8 -> elements.getDouble(at);
        case 4 -> elements.getFloat(at);
        default -> halfPrecision(elements.getShort(at));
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

  private static double halfPrecision(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    double size;
    if (exponent == 0x1f) {
      size = fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
    } else {
      size =
          exponent == 0
              ? Math.scalb((double) fraction, -24)
              : Math.scalb(1024.0 + fraction, exponent - 25);
    }
    return bits < 0 ? -size : size;
  }

  String text(ByteBuffer elements, int index) {
    String charset = byteOrder == ByteOrder.BIG_ENDIAN ? "UTF-32BE" : "UTF-32LE";
    return Cells.clean(
        new String(
            elements.array(),
            index * elementBytes,
            elementBytes,
            kind == 'U' ? Charset.forName(charset) : StandardCharsets.UTF_8));
  }
}
