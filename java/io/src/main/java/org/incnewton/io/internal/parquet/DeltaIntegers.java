package org.incnewton.io.internal.parquet;

/** Whole numbers stored as bit-packed differences: Parquet's DELTA_BINARY_PACKED. */
final class DeltaIntegers {
  private final PageBytes bytes;
  private final int miniblocks;
  private final int miniblockValues;
  private final long total;
  private long done;
  private long value;
  private long leastDelta;
  private int widths;
  private int miniblock;
  private int left;
  private int width;
  private long bit;

  DeltaIntegers(PageBytes bytes) {
    this.bytes = bytes;
    int blockValues = Math.toIntExact(bytes.varint());
    miniblocks = Math.toIntExact(bytes.varint());
    miniblockValues = blockValues / miniblocks;
    ParquetPart.require(miniblocks > 0 && miniblockValues > 0);
    miniblock = miniblocks;
    total = bytes.varint();
    value = bytes.signedVarint();
  }

  /** The numbers that begin {@code bytes}, which is left just after them. */
  static DeltaIntegers before(PageBytes bytes) {
    PageBytes own = bytes.copy();
    DeltaIntegers skipped = new DeltaIntegers(bytes);
    for (long count = 1; count < skipped.total; count += skipped.miniblockValues) {
      skipped.startMiniblock();
    }
    return new DeltaIntegers(own);
  }

  long next() {
    ParquetPart.require(done < total);
    if (done++ > 0) {
      if (left == 0) {
        startMiniblock();
      }
      value += leastDelta + bytes.bits(bit, width);
      bit += width;
      left--;
    }
    return value;
  }

  private void startMiniblock() {
    if (miniblock == miniblocks) {
      leastDelta = bytes.signedVarint();
      widths = bytes.take(miniblocks);
      miniblock = 0;
    }
    width = bytes.array[widths + miniblock++];
    ParquetPart.require(width >= 0 && width <= Long.SIZE);
    left = miniblockValues;
    bit = (long) bytes.take((long) width * miniblockValues / Byte.SIZE) * Byte.SIZE;
  }
}
