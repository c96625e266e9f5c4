package org.incnewton.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.incnewton.BackendChoice;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.Status;

/**
 * Times, in turns, a warm binomial fit, a path of 20 multiples of its penalty, and searches of that
 * path in 5 folds and by leaving out each row.
 */
public final class SearchTiming {
  private static final long WARM_UP_NANOS = 5_000_000_000L;
  private static final int FOLDS = 5;
  private static final int PENALTIES = 20;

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

  /** The seconds of each of the four. A search includes its final fit. */
  private static double[] turn(Glm glm, Supplier<Dataset> data) {
    PenaltyPath path = PenaltyPath.of(glm).withSteps(PENALTIES);
    return new double[] {
      seconds(() -> glm.fit(data.get()).status() == Status.CONVERGED),
      seconds(
          () -> path.fit(data.get()).stream().allMatch(fit -> fit.status() == Status.CONVERGED)),
      seconds(() -> converged(path.crossValidate(data.get(), FOLDS))),
      seconds(() -> converged(path.leaveOneOut(data.get())))
    };
  }

  private static boolean converged(CrossValidation search) {
    return search.scores().stream().allMatch(CrossValidation.Score::converged);
  }

  private static double seconds(BooleanSupplier converges) {
    long start = System.nanoTime();
    if (!converges.getAsBoolean()) {
      throw new IllegalStateException("a fit did not converge");
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
