package org.incnewton.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Supplier;
import org.incnewton.BackendChoice;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.Status;

/** Times a warm binomial fit and a search over 20 multiples of its penalty in 5 folds, in turns. */
public final class SearchTiming {
  private static final long WARM_UP_NANOS = 5_000_000_000L;
  private static final int FOLDS = 5;
  private static final int FITS_IN_A_TURN = 5;

  private SearchTiming() {}

  /** Takes a workload's folder, threads, a back end, l1, l2 and the number of turns. */
  public static void main(String[] arguments) throws IOException {
    Supplier<Dataset> data = new StoredProblem(Path.of(arguments[0])).load();
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withThreads(Integer.parseInt(arguments[1]))
            .withBackend(BackendChoice.valueOf(arguments[2].toUpperCase(Locale.ROOT)));
    Glm glm =
        Glm.binomial()
            .withL1(Double.parseDouble(arguments[3]))
            .withL2(Double.parseDouble(arguments[4]))
            .withSolver(solver);
    double[][] turns = new double[Integer.parseInt(arguments[5])][];
    long warm = System.nanoTime() + WARM_UP_NANOS;
    while (System.nanoTime() - warm < 0) {
      turn(glm, data);
    }
    Arrays.setAll(turns, unused -> turn(glm, data));
    System.out.println(Arrays.deepToString(turns));
  }

  /** The seconds of one fit, and of the search with its final fit. */
  private static double[] turn(Glm glm, Supplier<Dataset> data) {
    boolean converged = true;
    long start = System.nanoTime();
    for (int fit = 0; fit < FITS_IN_A_TURN; fit++) {
      converged &= glm.fit(data.get()).status() == Status.CONVERGED;
    }
    long middle = System.nanoTime();
    CrossValidation search = PenaltyPath.of(glm).crossValidate(data.get(), FOLDS);
    long end = System.nanoTime();
    if (!converged || !search.scores().stream().allMatch(CrossValidation.Score::converged)) {
      throw new IllegalStateException("a fit did not converge");
    }
    return new double[] {(middle - start) / 1e9 / FITS_IN_A_TURN, (end - middle) / 1e9};
  }
}
