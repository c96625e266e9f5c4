package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;

/**
 * What a file says of an array of up to two dimensions.
 *
 * @param kind NumPy's letter for the type of element, or {@link #BFLOAT}
 * @param byColumn whether whole columns follow one another, where usually rows do
 */
record ArrayHeader(
    char kind, int elementBytes, ByteOrder order, long rows, int columns, boolean byColumn) {
  static final char BFLOAT = 'B';

  private static final int LONGEST_HEADER = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)([a-zA-Z])(\\d{0,5})['\"]");
  private static final Pattern ORDER =
      Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*(True|False)");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([^)]*)\\)");
  private static final Pattern SUPPORTED = Pattern.compile("f[248]|[iu][1248]|b1|[US][1-9]\\d*");

  static ArrayHeader of(
      char kind,
      int elementBytes,
      ByteOrder order,
      double[] sizes,
      boolean byColumn,
      Origin origin) {
    if (sizes.length > 2) {
      throw origin.error(
          "the array has " + sizes.length + " dimensions; reshape it to rows and columns");
    }
    if (sizes.length == 2 && (sizes[1] > Limits.COLUMNS || sizes[1] == 0)) {
      throw origin.error("the array needs from 1 to " + Wording.count(Limits.COLUMNS, "column"));
    }
    int columns = sizes.length == 2 ? (int) sizes[1] : 1;
    long rows = sizes.length == 0 ? 1 : (long) sizes[0];
    return new ArrayHeader(kind, elementBytes, order, rows, columns, byColumn && columns > 1);
  }

  /** Reads the header of a .npy file. */
  static ArrayHeader readNpy(InputStream in, Origin origin) throws IOException {
    String header = readText(in, origin);
    Matcher order = ORDER.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!order.find() || !shape.find() || !shape.group(1).matches("[\\d\\sL,]*")) {
      throw origin.error("the .npy header is damaged");
    }
    Matcher type = TYPE.matcher(header);
    if (!type.find() || !SUPPORTED.matcher(type.group(2) + type.group(3)).matches()) {
      throw origin.error(
          header.matches("(?s).*descr['\"]\\s*:\\s*['\"]\\|O.*")
              ? "the array holds Python objects and no plain numbers; save it with astype(str) if they are class names, and otherwise with astype(float)"
              : "the array holds no plain numbers; save it with astype(float)");
    }
    char kind = type.group(2).charAt(0);
    return of(
        kind,
        Integer.parseInt(type.group(3)) * (kind == 'U' ? 4 : 1),
        type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
        Arrays.stream(shape.group(1).split("\\D+"))
            .filter(size -> !size.isEmpty())
            .mapToDouble(Double::parseDouble)
            .toArray(),
        order.group(1).equals("True"),
        origin);
  }

  private static String readText(InputStream in, Origin origin) throws IOException {
    byte[] start = in.readNBytes(8);
    if (start.length < 8
        || !new String(start, StandardCharsets.ISO_8859_1).startsWith("\u0093NUMPY")) {
      throw origin.error("this is not a .npy file");
    }
    int version = start[6];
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

  static byte[] exactly(InputStream in, int count, Origin origin) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw cutShort(origin);
    }
    return bytes;
  }

  static InvalidInputException cutShort(Origin origin) {
    return origin.error("the file is cut short: it ends before the array does");
  }

  double bytes() {
    return (double) rows * columns * elementBytes;
  }
}
