package org.incnewton.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.incnewton.IncrementalNewton;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The column has the same mean in both classes, so its coefficient is 0 and an unpenalised
 * intercept is the log of the odds, 3 to 1.
 */
class ContenderTest {
  private static final double[] OPTIMUM = {0, Math.log(3)};

  @TempDir Path folder;

  @BeforeEach
  void storeProblem() throws IOException {
    Files.writeString(
        folder.resolve("problem.json"),
        """
        {"family": "binomial", "storage": "dense", "rows": 4, "columns": 1, "l2": 1,
         "optimum": 2.249340578475233}""");
    store("x", "4, 1", 2, 1, 2, 3);
    store("y", "4,", 0, 1, 1, 1);
  }

  @Test
  void oursPutsTheInterceptLast() throws IOException {
    Contender ours = new Ours(new StoredProblem(folder), IncrementalNewton.create());
    assertThat(ours.fit(0).numbers().get()).containsExactly(OPTIMUM, within(1e-4));
  }

  @Test
  void liblinearLeavesTheInterceptUnpenalisedAndFavoursLabelOne() throws IOException {
    Contender peer = new LiblinearJava(new StoredProblem(folder));
    assertThat(peer.fit(1e-8).numbers().get()).containsExactly(OPTIMUM, within(1e-4));
  }

  @Test
  void anArrayOfAnotherTypeOrCutShortIsRefused() throws IOException {
    Path cut = store("cut", "3,", 1, 2);
    assertThatIOException().isThrownBy(() -> NpyFile.doubles(cut)).withMessageContaining("early");
    assertThatIOException().isThrownBy(() -> NpyFile.ints(cut)).withMessageContaining("<i4");
  }

  private Path store(String name, String shape, double... values) throws IOException {
    String header = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + shape + "), }\n";
    ByteBuffer bytes = ByteBuffer.allocate(10 + header.length() + values.length * Double.BYTES);
    bytes.order(ByteOrder.LITTLE_ENDIAN);
    bytes.put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1));
    bytes.putShort((short) header.length()).put(header.getBytes(StandardCharsets.ISO_8859_1));
    bytes.asDoubleBuffer().put(values);
    return Files.write(folder.resolve(name + ".npy"), bytes.array());
  }
}
