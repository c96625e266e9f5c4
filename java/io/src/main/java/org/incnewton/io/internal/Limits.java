package org.incnewton.io.internal;

import java.util.Locale;
import org.incnewton.io.DataTooLargeException;

/** What the readers refuse. The table in docs/formats.md states the same figures. */
public final class Limits {
  public static final int COLUMNS = 1_000_000;
  public static final int LEVELS = 1_000_000;

  /** Counted in UTF-8 after decompression. */
  public static final int LINE_BYTES = 64_000_000;

  /** Lines that give no row, beyond {@link #LINES_PER_ROW} for each row that there is. */
  public static final int BLANK_LINES = 10_000_000;

  public static final int LINES_PER_ROW = 100;

  /** Recognising and splitting a line takes several times its length. */
  private static final int HEAP_PER_LINE_BYTE = 32;

  /** The largest whole number that every JSON reader keeps exactly. */
  public static final long LIBSVM_INDEX = (1L << 53) - 1;

  public static final int ROWS = Integer.MAX_VALUE - 8;

  /** The columns of a sparse matrix cost nothing to read, but each gets a coefficient. */
  public static final int SPARSE_COLUMNS = 100_000_000;

  /** Twice what gzip can reach, and far beyond what real data does in any format. */
  private static final int EXPANSION = 2_000;

  private static final long HARMLESS_BYTES = 100_000_000;
  private static final double USABLE_SHARE_OF_HEAP = 0.8;

  private static final int HEAP_PER_PART = 6;

  private Limits() {}

  /** Refuses to hold more rows, or more bytes of them, than this JVM can. */
  public static void requireRoom(String source, long rows, double bytes) {
    long heap = Runtime.getRuntime().maxMemory();
    if (rows > ROWS) {
      throw new DataTooLargeException(
          source + ": more than " + Wording.count(ROWS, "row") + " cannot be held in memory");
    }
    if (bytes > USABLE_SHARE_OF_HEAP * heap) {
      throw new DataTooLargeException(
          String.format(
              Locale.ROOT,
              "%s: the data needs at least %,.0f MB, too much for a heap of %,d MB;"
                  + " allow more with -Xmx in JAVA_OPTS",
              source,
              bytes / (1 << 20),
              heap >> 20));
    }
  }

  /** The longest line that this JVM takes. */
  public static int lineBytes() {
    return (int) Math.min(LINE_BYTES, Runtime.getRuntime().maxMemory() / HEAP_PER_LINE_BYTE);
  }

  public static String describeLineLimit() {
    String limit = "the limit of " + Wording.count(lineBytes(), "character");
    return lineBytes() == LINE_BYTES
        ? limit
        : limit + " for this heap, which -Xmx in JAVA_OPTS sets";
  }

  /** Refuses a small file that would unpack to a huge one. */
  public static void requireModestExpansion(long packedBytes, double unpackedBytes, Origin origin) {
    requireExpansionBelow(EXPANSION, packedBytes, unpackedBytes, origin);
  }

  public static void requireExpansionBelow(
      int times, long packedBytes, double unpackedBytes, Origin origin) {
    if (unpackedBytes > HARMLESS_BYTES && unpackedBytes > (double) times * packedBytes) {
      throw origin.error(
          "it unpacks to more than the limit of " + Wording.count(times, "time") + " its size");
    }
  }

  /** Refuses a part of a file that must be unpacked whole, if it would crowd the heap. */
  public static void requireRoomForPart(String part, long bytes, Origin origin) {
    long most = Math.min(Integer.MAX_VALUE / 2, Runtime.getRuntime().maxMemory() / HEAP_PER_PART);
    if (bytes > most) {
      throw origin.error(
          part
              + " unpacks to more than the limit of "
              + (most >> 20)
              + " MB for this heap, which -Xmx in JAVA_OPTS sets");
    }
  }
}
