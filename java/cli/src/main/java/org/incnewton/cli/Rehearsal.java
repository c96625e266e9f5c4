package org.incnewton.cli;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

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

  private Rehearsal() {}

  /** Returns the worst exit status. */
  static int run() throws IOException {
    Path file = Files.createTempFile("incnewton", ".json");
    String model = file.toString();
    try {
      rehearseParquet();
      int worst = run(TABLE, "fit", "-", "--target", "y", "--output", model);
      worst = Math.max(worst, run(TABLE, "predict", model, "-"));
      worst = Math.max(worst, run(NUMBERS, "fit", "-", "--family", "gaussian"));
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

  private static int run(String input, String... arguments) {
    return run(new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)), arguments);
  }

  private static int run(InputStream input, String... arguments) {
    OutputStream nowhere = OutputStream.nullOutputStream();
    return Main.run(input, nowhere, nowhere, arguments);
  }
}
