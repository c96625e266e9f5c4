package org.incnewton.io.internal.parquet;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.parquet.format.CompressionCodec;
import org.brotli.dec.BrotliInputStream;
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
          case LZ4_RAW -> Lz4.block(packed, from, length, out, from, size);
          case LZ4 -> Lz4.older(packed, from, to, out, size);
          case BROTLI ->
              readAll(Brotli.open(new ByteArrayInputStream(packed, from, length)), out, from, size);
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
    static int block(byte[] packed, int from, int length, byte[] out, int at, int most)
        throws IOException {
      return readAll(
          new BlockLZ4CompressorInputStream(new ByteArrayInputStream(packed, from, length)),
          out,
          at,
          most);
    }

    /**
     * Under the name LZ4, Hadoop puts the unpacked size before each run of blocks and the packed
     * size before each block. Other writers used the same name for one bare block.
     */
    static int older(byte[] packed, int from, int to, byte[] out, int size) throws IOException {
      try {
        ByteBuffer in = ByteBuffer.wrap(packed, from, to - from);
        int done = 0;
        while (in.hasRemaining()) {
          int run = in.getInt();
          ParquetPart.require(run >= 0 && run <= size - done);
          for (int end = done + run; done < end; ) {
            int length = in.getInt();
            ParquetPart.require(length > 0 && length <= in.remaining());
            int count = block(packed, in.position(), length, out, from + done, end - done);
            ParquetPart.require(count > 0);
            done += count;
            in.position(in.position() + length);
          }
        }
        ParquetPart.require(done == size);
        return done;
      } catch (IOException | RuntimeException notHadoops) {
        return block(packed, from, to - from, out, from, size);
      }
    }
  }

  private static final class Brotli {
    static InputStream open(InputStream packed) throws IOException {
      return new BrotliInputStream(packed);
    }
  }
}
