package org.incnewton;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/**
 * For Jazzer: any bytes with a true checksum are refused in one line that names the file, or give a
 * fit that ends. The checkpoints in format-1 are its seeds.
 */
public final class CheckpointFuzzer {
  /** Whole numbers alone, so that the stored checkpoints suit these rows on any machine. */
  static final Dataset ROWS = rows();

  static final Glm DEFAULT = Glm.poisson().withL2(0.5);
  static final IncrementalNewton INCREMENTAL =
      IncrementalNewton.create().withMethod(Method.INCREMENTAL).withBlockSize(10).withShuffle(7);

  private CheckpointFuzzer() {}

  private static Dataset rows() {
    double[][] rows = new double[30][];
    double[] counts = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = new double[] {i % 5, i % 7};
      counts[i] = (i % 5) * (i % 5) + i % 3;
    }
    return Dataset.dense(rows, counts);
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length < Integer.BYTES) {
      return;
    }
    Path file = Files.createTempFile("incnewton-fuzz", null);
    try {
      for (IncrementalNewton solver :
          new IncrementalNewton[] {IncrementalNewton.create(), INCREMENTAL}) {
        Files.write(file, sealed(input));
        resume(DEFAULT.withSolver(solver.withThreads(1).withCycles(5)), file);
      }
    } finally {
      Files.delete(file);
    }
  }

  private static void resume(Glm glm, Path file) {
    try {
      glm.withCheckpoint(file).fit(ROWS);
    } catch (InvalidInputException refusal) {
      if (!refusal.getMessage().startsWith(file + ": ") || refusal.getMessage().contains("\n")) {
        throw new AssertionError("not one line that names the file", refusal);
      }
    }
  }

  /** A copy whose last four bytes are the checksum of the rest. */
  static byte[] sealed(byte[] bytes) {
    int end = bytes.length - Integer.BYTES;
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, end);
    return ByteBuffer.wrap(bytes.clone()).putInt(end, (int) checksum.getValue()).array();
  }
}
