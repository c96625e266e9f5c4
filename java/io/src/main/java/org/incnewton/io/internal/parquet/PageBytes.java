package org.incnewton.io.internal.parquet;

import org.incnewton.io.internal.text.EightBytes;

/** A range of an unpacked page, read from start to end. The array goes on for eight bytes more. */
final class PageBytes {
  final byte[] array;
  private final int end;
  private int position;

  PageBytes(byte[] array, int from, int to) {
    ParquetPart.require(from >= 0 && from <= to && to <= array.length - Long.BYTES);
    this.array = array;
    position = from;
    end = to;
  }

  PageBytes copy() {
    return new PageBytes(array, position, end);
  }

  int remaining() {
    return end - position;
  }

  /** Passes over some bytes, and returns where they begin. */
  int take(long count) {
    ParquetPart.require(count >= 0 && count <= remaining());
    position += (int) count;
    return position - (int) count;
  }

  PageBytes slice(int count) {
    int from = take(count);
    return new PageBytes(array, from, from + count);
  }

  /** A little-endian number of up to four bytes. */
  int integer(int bytes) {
    return (int) (EightBytes.at(array, take(bytes)) & ~(-1L << (Byte.SIZE * bytes)));
  }

  long varint() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = array[take(1)];
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  long signedVarint() {
    long zigzag = varint();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /** So many bits, up to 64, from this bit of the array on. */
  long bits(long first, int count) {
    int index = (int) (first >>> 3);
    int shift = (int) first & 7;
    long word = EightBytes.at(array, index) >>> shift;
    if (shift + count > Long.SIZE) {
      word |= (long) array[index + Long.BYTES] << (Long.SIZE - shift);
    }
    return count == Long.SIZE ? word : word & ~(-1L << count);
  }
}
