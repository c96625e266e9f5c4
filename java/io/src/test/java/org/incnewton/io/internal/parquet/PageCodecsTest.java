package org.incnewton.io.internal.parquet;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HexFormat;
import org.apache.parquet.format.CompressionCodec;
import org.incnewton.io.internal.Origin;
import org.junit.jupiter.api.Test;

class PageCodecsTest {
  /** Two runs, the first of two blocks. A block of literals is their count times 16, and they. */
  @Test
  void hadoopsLz4AfterBytesThatAreNotPacked() throws IOException {
    byte[] packed =
        HexFormat.of()
            .parseHex(
                "2b"
                    + "00000005"
                    + "00000004"
                    + "30616263"
                    + "00000003"
                    + "206465"
                    + "00000001"
                    + "00000002"
                    + "1066");
    byte[] out = new byte[7];
    PageCodecs.unpack(
        CompressionCodec.LZ4, packed, 1, packed.length, out, 6, new Origin("page", note -> {}));
    assertThat(new String(out, 1, 6, US_ASCII)).isEqualTo("abcdef");
  }
}
