package org.incnewton.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.Scores;
import org.incnewton.Summary;

/**
 * Times a path of ridges that is fitted without the first fold and scored on it. A first run, to a
 * hundredth of the gap, warms the JVM and proves a lower bound on each optimum.
 */
public final class SweepTiming {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final double[][] rows;
  private final double[] labels;
  private final int[] folds;
  private final double[] penalties;

  private SweepTiming(StoredProblem problem, double[] penalties) throws IOException {
    rows = problem.dense();
    labels = problem.labels();
    folds = problem.folds();
    this.penalties = penalties;
  }

  /**
   * Takes a workload's folder, threads, a back end, the penalties, the gap and seconds to spend.
   */
  public static void main(String[] arguments) throws IOException {
    StoredProblem problem = new StoredProblem(Path.of(arguments[0]));
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withThreads(Integer.parseInt(arguments[1]))
            .withBackend(BackendChoice.valueOf(arguments[2].toUpperCase(Locale.ROOT)));
    SweepTiming timing = new SweepTiming(problem, JSON.readValue(arguments[3], double[].class));
    double gap = Double.parseDouble(arguments[4]);
    double[] bounds =
        timing.sweep(solver.withTolerance(gap / 100)).stream()
            .mapToDouble(each -> each.objective() - each.gapBound().orElseThrow())
            .toArray();
    List<Double> seconds = new ArrayList<>();
    double passes = 0;
    for (double spent = 0; spent < Double.parseDouble(arguments[5]); ) {
      long start = System.nanoTime();
      List<Summary> summaries = timing.sweep(solver.withTolerance(gap));
      seconds.add((System.nanoTime() - start) / 1e9);
      spent += seconds.get(seconds.size() - 1);
      passes = summaries.stream().mapToDouble(Summary::passes).sum();
      for (int at = 0; at < bounds.length; at++) {
        if (!(summaries.get(at).objective() <= bounds[at] * (1 + gap))) {
          throw new IllegalStateException("the gap is too wide at l2 = " + timing.penalties[at]);
        }
      }
    }
    System.out.println(
        JSON.writeValueAsString(
            Map.of("seconds", seconds, "passes", passes, "lowerBounds", bounds)));
  }

  private List<Summary> sweep(IncrementalNewton solver) {
    Glm ridge = Glm.multinomial().withL2(1).withSolver(solver);
    List<GlmFit> fits = PenaltyPath.of(ridge).withMultiples(penalties).fit(part(false));
    Dataset validation = part(true);
    fits.forEach(fit -> Scores.of(fit.model(), validation));
    return fits.stream().map(GlmFit::summary).toList();
  }

  private Dataset part(boolean heldOut) {
    int[] chosen =
        IntStream.range(0, rows.length).filter(i -> (folds[i] == 0) == heldOut).toArray();
    return Dataset.dense(
        Arrays.stream(chosen).mapToObj(i -> rows[i]).toArray(double[][]::new),
        Arrays.stream(chosen).mapToDouble(i -> labels[i]).toArray());
  }
}
