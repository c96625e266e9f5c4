package org.incnewton.cli;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.Devices;

/**
 * Runs the usual commands on a few rows. The launcher does so once after a build, and has the JVM
 * archive the classes that were loaded: later runs then start in about half the time.
 */
final class Rehearsal {
  static final String PROPERTY = "incnewton.rehearse";

  private static final String TABLE =
      "y,x,kind\n" + "no,0.5,a\nyes,1.5,a\nno,2.5,b\nyes,1,b\n".repeat(9);
  private static final String NUMBERS = "y,x\n" + "1.5,1\n2.5,2\n4,3\n".repeat(9);
  private static final String LIBSVM = "1 1:0.5 2:1\n-1 1:1\n1 2:2\n-1 2:1\n".repeat(9);

  private static final int ROWS = 60;
  private static final int COLUMNS = 400;
  private static final int CLASSES = 10;

  private static final String PANEL =
      IntStream.range(0, 10 * ROWS)
          .mapToObj(row -> row % 5 + "," + row % 7 + "," + row / 4 + "," + row % 53 + "\n")
          .collect(Collectors.joining("", "y,x,a,b\n", ""));

  private Rehearsal() {}

  /** Returns the worst exit status. */
  static int run() throws IOException, InterruptedException {
    Path file = Files.createTempFile("incnewton", ".json");
    String model = file.toString();
    try {
      VectorModule.awaitLoading();
      Devices.warmUp();
      rehearseParquet();
      int worst = run(TABLE, "fit", "-", "--target", "y", "--output", model);
      worst = Math.max(worst, run(TABLE, "predict", model, "-"));
      worst = Math.max(worst, run(NUMBERS, "fit", "-", "--family", "gaussian"));
      worst =
          Math.max(
              worst,
              run(PANEL, "fit - --target y --family poisson --absorb a,b --cluster b".split(" ")));
      worst = Math.max(worst, rehearseMatrix());
      worst = Math.max(worst, run(NUMBERS, "curve", "-", "--formula=a*x^b"));
      worst = Math.max(worst, run(TABLE, "minimize", "--squares", "-", "x - mean[kind]"));
      return Math.max(worst, run(LIBSVM, "fit", "-", "--l2", "1", "--threads", "2", "--json"));
    } finally {
      Files.delete(file);
    }
  }

  /**
   * The file is {@link #NUMBERS} as pandas saves it by default. Its status does not count, since a
   * machine that cannot load Snappy's native library should still get an archive.
   */
  private static void rehearseParquet() throws IOException {
    try (InputStream table = Rehearsal.class.getResourceAsStream("rehearsal.parquet")) {
      run(Objects.requireNonNull(table), "fit", "-", "--family", "gaussian");
    }
  }

  /** Fits many classes to a wide matrix, under a ridge and under the lasso. */
  private static int rehearseMatrix() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    byte[] rows = npy(ROWS * COLUMNS, ROWS + ", " + COLUMNS, at -> random.nextDouble());
    Path labels = Files.createTempFile("incnewton", ".npy");
    try {
      Files.write(labels, npy(ROWS, ROWS + ",", row -> row % CLASSES));
      int worst = 0;
      for (String penalty : List.of("--l2=1", "--l1=1")) {
        String[] fit = {
          "fit", "-", "--labels=" + labels, "--family=multinomial", penalty, "--json"
        };
        worst = Math.max(worst, run(new ByteArrayInputStream(rows), fit));
      }
      return worst;
    } finally {
      Files.delete(labels);
    }
  }

  /** An array of floats in NumPy's format. */
  private static byte[] npy(int length, String shape, IntToDoubleFunction entries) {
    String header = "{'descr': '<f4', 'fortran_order': False, 'shape': (" + shape + "), }\n";
    ByteBuffer bytes = ByteBuffer.allocate(10 + header.length() + Float.BYTES * length);
    bytes
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(new byte[] {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0});
    bytes.putShort((short) header.length()).put(header.getBytes(StandardCharsets.US_ASCII));
    for (int at = 0; at < length; at++) {
      bytes.putFloat((float) entries.applyAsDouble(at));
    }
    return bytes.array();
  }

  private static int run(String input, String... arguments) {
    return run(new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)), arguments);
  }

  private static int run(InputStream input, String... arguments) {
    OutputStream nowhere = OutputStream.nullOutputStream();
    return Main.run(input, nowhere, nowhere, arguments);
  }
}
