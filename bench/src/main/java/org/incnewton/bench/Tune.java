package org.incnewton.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import org.incnewton.IncrementalNewton;

/**
 * Fits one workload several times with nothing beside it, for profiling. The first fit is cold. The
 * gap is the solver's own word here; only the harness recomputes it.
 */
public final class Tune {
  private Tune() {}

  /** Takes the workload's folder, the threads, the number of fits, and true to print each step. */
  public static void main(String[] arguments) throws IOException {
    StoredProblem problem = new StoredProblem(Path.of(arguments[0]));
    int fits = Integer.parseInt(arguments[2]);
    IncrementalNewton solver =
        IncrementalNewton.create().withThreads(Integer.parseInt(arguments[1]));
    if (Boolean.parseBoolean(arguments[3])) {
      solver = solver.withListener(System.out::println);
    }
    Contender ours = Contender.incnewton(problem, solver);
    for (int fit = 0; fit < fits; fit++) {
      double processorStart = processorSeconds();
      long start = System.nanoTime();
      Contender.Answer answer = ours.fit(0);
      double seconds = (System.nanoTime() - start) / 1e9;
      System.out.printf(
          Locale.ROOT,
          "%.4f s (CPU %.2f s)  passes %.1f  %s%n",
          seconds,
          processorSeconds() - processorStart,
          answer.passes(),
          answer.remark().get());
    }
  }

  private static double processorSeconds() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
  }
}
