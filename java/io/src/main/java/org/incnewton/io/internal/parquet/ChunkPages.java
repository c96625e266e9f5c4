package org.incnewton.io.internal.parquet;

import java.io.IOException;
import java.util.zip.CRC32;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Wording;

/**
 * The pages of one column in one row group. It holds one page, and the dictionary while that is
 * used.
 */
final class ChunkPages {
  /** Arrays that each thread uses again and again: fresh memory costs more than unpacking. */
  private static final ThreadLocal<byte[][]> SCRATCH =
      ThreadLocal.withInitial(() -> new byte[2][0]);

  private static final long BYTES_PER_TEXT = 48;
  private static final int PACKED = 0;
  private static final int DICTIONARY = 1;

  /**
   * A page of values and nulls, which are its entries.
   *
   * @param repetitions read only for a list
   * @param definitions read only for a column that may lack values
   */
  record DataPage(int entries, HybridRuns repetitions, HybridRuns definitions, PageValues values) {}

  private final ParquetPart file;
  private final ParquetColumn column;
  private final CompressionCodec codec;
  private final long start;
  private final long end;
  private long current;
  private long next;
  private byte[] unpacked = {};
  private @Nullable ValueSlice dictionary;
  private long dictionaryBytes;

  ChunkPages(ParquetPart file, ParquetColumn column, ColumnMetaData chunk) {
    this.file = file;
    this.column = column;
    codec = chunk.codec;
    long dictionaryOffset = chunk.dictionary_page_offset;
    start =
        dictionaryOffset > 0 && dictionaryOffset < chunk.data_page_offset
            ? dictionaryOffset
            : chunk.data_page_offset;
    end = Math.min(file.bytes, start + chunk.total_compressed_size);
    current = start;
    next = start;
  }

  long heldBytes() {
    return unpacked.length + (dictionary == null ? 0 : dictionaryBytes);
  }

  /** Lets go of all memory. The page in hand will be the next one again. */
  void release() {
    unpacked = new byte[0];
    dictionary = null;
    next = current;
  }

  DataPage next() throws IOException {
    while (true) {
      current = next;
      PageHeader header = new PageHeader();
      long body = ThriftInput.read(header, file, current, end);
      ParquetPart.require(
          header.compressed_page_size >= 0 && header.compressed_page_size <= end - body);
      next = body + header.compressed_page_size;
      if (header.type == PageType.DATA_PAGE) {
        return firstVersion(header, body);
      } else if (header.type == PageType.DATA_PAGE_V2) {
        return secondVersion(header, body);
      }
    }
  }

  private DataPage firstVersion(PageHeader header, long body) throws IOException {
    DataPageHeader page = header.data_page_header;
    ValueSlice entries = dictionaryFor(page.encoding);
    PageBytes bytes = unpack(header, body, 0, true);
    PageBytes repetitions =
        bytes.slice(column.isList() ? levelBytes(page.repetition_level_encoding, bytes) : 0);
    PageBytes definitions =
        bytes.slice(
            column.definition() > 0 ? levelBytes(page.definition_level_encoding, bytes) : 0);
    return page(page.num_values, repetitions, definitions, values(page.encoding, entries, bytes));
  }

  private int levelBytes(Encoding encoding, PageBytes bytes) {
    if (encoding != Encoding.RLE) {
      throw unsupported(encoding);
    }
    return bytes.integer(Integer.BYTES);
  }

  private DataPage secondVersion(PageHeader header, long body) throws IOException {
    DataPageHeaderV2 page = header.data_page_header_v2;
    ValueSlice entries = dictionaryFor(page.encoding);
    int levels = page.repetition_levels_byte_length + page.definition_levels_byte_length;
    PageBytes bytes = unpack(header, body, levels, page.is_compressed);
    PageBytes repetitions = bytes.slice(page.repetition_levels_byte_length);
    PageBytes definitions = bytes.slice(page.definition_levels_byte_length);
    return page(page.num_values, repetitions, definitions, values(page.encoding, entries, bytes));
  }

  private DataPage page(
      int entries, PageBytes repetitions, PageBytes definitions, PageValues values) {
    ParquetPart.require(entries >= 0);
    return new DataPage(
        entries,
        HybridRuns.ofLevels(repetitions, 1),
        HybridRuns.ofLevels(definitions, column.definition()),
        values);
  }

  private PageValues values(Encoding encoding, @Nullable ValueSlice entries, PageBytes bytes) {
    if (entries != null) {
      return PageValues.of(entries, bytes);
    }
    // A page of nulls alone may be empty, whatever its encoding.
    PageValues values =
        PageValues.of(bytes.remaining() == 0 ? Encoding.PLAIN : encoding, column.type(), bytes);
    if (values == null) {
      throw unsupported(encoding);
    }
    return values;
  }

  private InvalidInputException unsupported(Encoding encoding) {
    return file.origin.error(
        "column "
            + Wording.quote(column.name())
            + " has the encoding "
            + encoding
            + ", which is not supported");
  }

  /** The dictionary, if the first page of values uses one. */
  @Nullable
  ValueSlice firstDictionary() throws IOException {
    next();
    return dictionary;
  }

  private @Nullable ValueSlice dictionaryFor(Encoding encoding) throws IOException {
    if (encoding != Encoding.RLE_DICTIONARY && encoding != Encoding.PLAIN_DICTIONARY) {
      dictionary = null;
    } else if (dictionary == null) {
      PageHeader header = new PageHeader();
      long body = ThriftInput.read(header, file, start, end);
      PageBytes bytes = unpack(header, body, 0, true);
      int count = header.dictionary_page_header.num_values;
      ParquetPart.require(count <= bytes.remaining() + 1);
      dictionaryBytes =
          column.type().isText()
              ? bytes.remaining() + BYTES_PER_TEXT * count
              : (long) Long.BYTES * count;
      Limits.requireRoomForPart(
          "the dictionary of column " + Wording.quote(column.name()), dictionaryBytes, file.origin);
      dictionary = new ValueSlice(column.type(), count);
      values(Encoding.PLAIN, null, bytes).read(dictionary, 0, count, new int[0]);
    }
    return dictionary;
  }

  /** The first {@code plain} bytes of a page are never compressed. */
  private PageBytes unpack(PageHeader header, long body, int plain, boolean compressed)
      throws IOException {
    int stored = header.compressed_page_size;
    int size = header.uncompressed_page_size;
    ParquetPart.require(plain >= 0 && plain <= Math.min(stored, size) && stored <= end - body);
    Limits.requireRoomForPart(
        "a page of column " + Wording.quote(column.name()), Math.max(size, stored), file.origin);
    byte[][] scratch = SCRATCH.get();
    byte[] out;
    if (header.type == PageType.DICTIONARY_PAGE) {
      out = withRoom(scratch[DICTIONARY], size);
      scratch[DICTIONARY] = out;
    } else {
      out = withRoom(unpacked, size);
      unpacked = out;
    }
    boolean asItIs = !compressed || codec == CompressionCodec.UNCOMPRESSED;
    scratch[PACKED] = withRoom(scratch[PACKED], asItIs ? 0 : stored);
    byte[] packed = asItIs ? out : scratch[PACKED];
    file.read(body, packed, stored);
    if (header.isSetCrc()) {
      CRC32 checksum = new CRC32();
      checksum.update(packed, 0, stored);
      ParquetPart.require((int) checksum.getValue() == header.crc);
    }
    if (asItIs) {
      ParquetPart.require(stored == size);
    } else {
      System.arraycopy(packed, 0, out, 0, plain);
      if (size > plain) {
        PageCodecs.unpack(codec, packed, plain, stored, out, size - plain, file.origin);
      }
    }
    return new PageBytes(out, 0, size);
  }

  private static byte[] withRoom(byte[] array, int bytes) {
    return array.length >= bytes + Long.BYTES ? array : new byte[bytes + bytes / 16 + Long.BYTES];
  }
}
