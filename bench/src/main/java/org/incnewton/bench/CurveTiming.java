package org.incnewton.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.Curve;
import org.incnewton.CurveFit;
import org.incnewton.Dataset;
import org.incnewton.IncrementalNewton;

/** Times one warm curve fit, from the formula's text and plain arrays to the standard errors. */
public final class CurveTiming {
  private static final long WARM_UP_NANOS = 1_500_000_000L;
  private static final int FIRST_START = 4;

  private CurveTiming() {}

  /** Takes a .npy file of the rows x and y, threads, a back end, a formula in b1…, and starts. */
  public static void main(String[] arguments) throws IOException {
    double[][] points = NpyFile.doubles(Path.of(arguments[0]));
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withThreads(Integer.parseInt(arguments[1]))
            .withBackend(BackendChoice.valueOf(arguments[2].toUpperCase(Locale.ROOT)));
    double[] start =
        Arrays.stream(arguments).skip(FIRST_START).mapToDouble(Double::parseDouble).toArray();
    String[] names =
        IntStream.rangeClosed(1, start.length).mapToObj(j -> "b" + j).toArray(String[]::new);
    long warm = System.nanoTime() + WARM_UP_NANOS;
    long began;
    CurveFit fit;
    do {
      began = System.nanoTime();
      Dataset data = Dataset.coded(new double[][] {points[0]}, new int[0][], new int[0], points[1]);
      fit = Curve.of(arguments[3], names).withSolver(solver).fit(data, start);
    } while (began - warm < 0);
    double seconds = (System.nanoTime() - began) / 1e9;
    System.out.printf(
        "{\"seconds\": %s, \"parameters\": %s}%n", seconds, Arrays.toString(fit.parameters()));
  }
}
