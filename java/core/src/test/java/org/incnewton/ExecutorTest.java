package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ExecutorTest {
  private static final Dataset DATA = rows();
  private static final IncrementalNewton SOLVER = IncrementalNewton.create().withThreads(3);

  private static Dataset rows() {
    Random random = new Random(1);
    double[][] rows = new double[4096][];
    double[] labels = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = random.doubles(12).toArray();
      labels[i] = random.nextDouble() < rows[i][0] ? 1 : 0;
    }
    return Dataset.dense(rows, labels);
  }

  private static double[] fit(IncrementalNewton solver) {
    return Glm.binomial().withL2(1).withSolver(solver).fit(DATA).model().coefficients();
  }

  @Test
  void aFitBorrowsTheExecutorsThreadsAndStartsNone() throws InterruptedException {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    AtomicInteger borrowed = new AtomicInteger();
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<String> started = new ArrayList<>();
    double[] found =
        fit(
            SOLVER
                .withExecutor(
                    task -> {
                      borrowed.incrementAndGet();
                      pool.execute(task);
                    })
                .withListener(
                    step ->
                        Thread.getAllStackTraces().keySet().stream()
                            .filter(thread -> !before.contains(thread))
                            .forEach(thread -> started.add(thread.getName()))));
    pool.shutdown();

    assertThat(pool.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
    assertThat(borrowed).hasPositiveValue();
    assertThat(started).isNotEmpty().noneMatch(name -> name.matches("incnewton-\\d+"));
    assertThat(found).isEqualTo(fit(SOLVER));
  }

  @Test
  void anExecutorThatGivesNoHelpChangesNoBit() {
    Executor full =
        task -> {
          throw new RejectedExecutionException();
        };
    double[] expected = fit(SOLVER.withThreads(1));
    for (Executor executor : List.of(full, Runnable::run, task -> {})) {
      assertThat(fit(SOLVER.withExecutor(executor))).isEqualTo(expected);
    }
  }
}
