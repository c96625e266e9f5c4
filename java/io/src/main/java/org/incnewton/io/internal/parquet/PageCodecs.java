package org.incnewton.io.internal.parquet;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.parquet.format.CompressionCodec;
import org.incnewton.io.internal.Origin;
import org.xerial.snappy.Snappy;

/** Unpacks pages. Each library is loaded when a page first needs it. */
final class PageCodecs {
  private PageCodecs() {}

  /**
   * Unpacks {@code packed} from {@code from} to {@code to}, to just {@code size} bytes at {@code
   * from} in {@code out}.
   */
  static void unpack(
      CompressionCodec codec, byte[] packed, int from, int to, byte[] out, int size, Origin origin)
      throws IOException {
    int length = to - from;
    long unpacked =
        switch (codec) {
          // Snappy writes as much as the data says, wherever the array ends.
          case SNAPPY ->
              Snappy.uncompressedLength(packed, from, length) == size
                  ? Snappy.uncompress(packed, from, length, out, from)
                  : -1;
          case ZSTD -> Zstd.decompressByteArray(out, from, size, packed, from, length);
          case GZIP ->
              readAll(
                  new GZIPInputStream(new ByteArrayInputStream(packed, from, length), length),
                  out,
                  from,
                  size);
          case LZ4_RAW ->
              readAll(Lz4.open(new ByteArrayInputStream(packed, from, length)), out, from, size);
          default ->
              throw origin.error(
                  "Parquet compressed with "
                      + codec
                      + " is not supported; write it with snappy, gzip or zstd");
        };
    ParquetPart.require(unpacked == size);
  }

  private static int readAll(InputStream stream, byte[] out, int from, int size)
      throws IOException {
    try (stream) {
      int count = stream.readNBytes(out, from, size);
      return stream.read() < 0 ? count : -1;
    }
  }

  /** Keeps the library from being loaded merely to verify the class above. */
  private static final class Lz4 {
    static InputStream open(InputStream packed) {
      return new BlockLZ4CompressorInputStream(packed);
    }
  }
}
