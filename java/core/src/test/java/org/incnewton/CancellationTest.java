package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.incnewton.internal.cpu.task.Workers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A fit is left in the middle of a step, and still gives a point with its objective. */
class CancellationTest {
  private static void pause() {
    long end = System.nanoTime() + 60_000_000;
    while (System.nanoTime() < end) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }

  /** Says yes only between tasks, so that the solver's own questions never end the fit. */
  private static boolean cancelledBetweenTasks() {
    String workers = Workers.class.getName();
    boolean inside =
        StackWalker.getInstance()
            .walk(all -> all.anyMatch(one -> one.getClassName().startsWith(workers)));
    if (inside) {
      pause();
    }
    return inside;
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 1", "0, 1, 2", "5, 0, 2"})
  void aLongStepIsLeft(double l1, double l2, int threads) {
    Random random = new Random(1);
    double[][] rows = new double[3000][];
    double[] labels = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = random.doubles(30, -1, 1).toArray();
      labels[i] = random.nextGaussian() < 3 * rows[i][0] ? 1 : 0;
    }
    Dataset data = Dataset.dense(rows, labels);
    Glm glm = Glm.binomial().withL1(l1).withL2(l2);
    IncrementalNewton slow =
        IncrementalNewton.create().withThreads(threads).withListener(step -> pause());

    GlmFit fit =
        glm.withSolver(slow.withCancellation(CancellationTest::cancelledBetweenTasks)).fit(data);

    double objective = 0;
    for (int i = 0; i < rows.length; i++) {
      objective -= Math.log(fit.model().probabilities(rows[i])[(int) labels[i]]);
    }
    for (double b : fit.model().coefficients()) {
      objective += l1 * Math.abs(b) + l2 * b * b / 2;
    }
    assertThat(fit.status()).isEqualTo(Status.CANCELLED);
    assertThat(fit.objective()).isCloseTo(objective, withinPercentage(1e-8));
    assertThat(glm.withStart(fit.model()).fit(data).status()).isEqualTo(Status.CONVERGED);
  }
}
