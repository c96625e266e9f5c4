package org.incnewton.tests.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded float32 matrices of overlapping classes, each with a text file of its labels. */
final class Embeddings {
  static final int CLASSES = 12;
  static final int ROWS = 120;
  private static final int COLUMNS = 8;

  private Embeddings() {}

  /** Writes NAME.npy and NAME.txt for train, valid and test. */
  static void write(Path folder) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    double[] centers = random.doubles(CLASSES * COLUMNS, -1.5, 1.5).toArray();
    String header =
        "{'descr': '<f4', 'fortran_order': False, 'shape': (" + ROWS + ", " + COLUMNS + ")}";
    for (String name : List.of("train", "valid", "test")) {
      ByteBuffer bytes =
          ByteBuffer.allocate(10 + header.length() + Float.BYTES * ROWS * COLUMNS)
              .order(ByteOrder.LITTLE_ENDIAN)
              .put("\u0093NUMPY\1\0".getBytes(ISO_8859_1))
              .putShort((short) header.length())
              .put(header.getBytes(ISO_8859_1));
      for (int cell = 0; cell < ROWS * COLUMNS; cell++) {
        bytes.putFloat((float) (centers[cell % centers.length] + random.nextGaussian()));
      }
      Files.write(folder.resolve(name + ".npy"), bytes.array());
      Files.write(
          folder.resolve(name + ".txt"),
          IntStream.range(0, ROWS).mapToObj(row -> "topic" + row % CLASSES).toList());
    }
  }
}
