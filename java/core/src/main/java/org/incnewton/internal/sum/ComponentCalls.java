package org.incnewton.internal.sum;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import org.incnewton.internal.cpu.task.Workers;

/**
 * Calls a run of components and shows each call in order, on the caller's thread. A parallel sum's
 * are made a batch at a time on all threads, so its results have the same bits as a serial one's.
 */
final class ComponentCalls implements AutoCloseable {
  private static final int MOST_AT_ONCE = 1024;

  /** A batch's derivatives have about this many entries at most. */
  private static final int MOST_ENTRIES = 1 << 20;

  final MissingGradients missing = new MissingGradients();

  private final Workers workers;
  private final List<ComponentCall> calls = new ArrayList<>();

  ComponentCalls(SumSpec spec, int threads) {
    workers = new Workers(spec.parallel() ? threads : 1);
    calls.add(new ComponentCall(spec));
  }

  /** Returns false as soon as the visitor does. */
  boolean forEach(
      int count,
      IntUnaryOperator components,
      double[] point,
      boolean withHessian,
      Predicate<ComponentCall> visitor) {
    double entries = (double) point.length * (withHessian ? point.length : 4);
    int threads = workers.threads();
    int batch =
        threads == 1 ? 1 : (int) Math.max(threads, Math.min(MOST_AT_ONCE, MOST_ENTRIES / entries));
    while (calls.size() < Math.min(batch, count)) {
      calls.add(calls.get(0).sibling());
    }
    for (int from = 0; from < count; from += Math.min(batch, count - from)) {
      int first = from;
      int size = Math.min(batch, count - from);
      int tasks = Math.min(size, 4 * threads);
      workers.run(
          tasks,
          (task, worker) -> {
            int end = Workers.boundary(size, tasks, task + 1);
            for (int k = Workers.boundary(size, tasks, task); k < end; k++) {
              calls.get(k).evaluate(components.applyAsInt(first + k), point, withHessian);
              calls.get(k).completeGradient(point, missing);
            }
          });
      for (int k = 0; k < size; k++) {
        if (!visitor.test(calls.get(k))) {
          return false;
        }
      }
    }
    return true;
  }

  @Override
  public void close() {
    workers.close();
  }
}
