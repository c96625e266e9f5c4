package org.incnewton.internal.linalg;

import static org.incnewton.internal.linalg.EliminationTree.ROOT;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The order of work in a {@link SparseCholesky}: which earlier supernodes update each one, and
 * which subtrees are small enough to be one thread's task. It does not depend on the threads.
 */
final class FactorSchedule {
  /** Threads pay for themselves on a job of this many operations. */
  static final double WORTH_THREADS = 3e5;

  /** No subtree of a task has over one part in so many of the work. */
  private static final int PARTS = 32;

  /** Supernode s takes the updates from firstUpdates[s] to firstUpdates[s + 1]. */
  final int[] firstUpdates;

  /** By update: the supernode that it comes from, and where in its columns the target's begin. */
  final int[] sources;

  final int[] startsInSource;

  /** By supernode: the operations of the updates that it takes, and where its subtree begins. */
  final double[] flops;

  final int[] firstDescendants;

  /** Task t factors the supernodes from its start to its end, which are whole subtrees. */
  final int[] taskStarts;

  final int[] taskEnds;

  /** The supernodes that are in no task. They are factored afterwards, in this order. */
  final int[] trunk;

  private interface Update {
    void accept(int source, int start, int end, int target);
  }

  FactorSchedule(CholeskyPlan plan) {
    int count = plan.supernodes();
    firstUpdates = new int[count + 2];
    flops = new double[count];
    forEachUpdate(plan, (source, start, end, target) -> firstUpdates[target + 2]++);
    for (int s = 1; s < firstUpdates.length; s++) {
      firstUpdates[s] += firstUpdates[s - 1];
    }
    sources = new int[firstUpdates[count + 1]];
    startsInSource = new int[sources.length];
    forEachUpdate(
        plan,
        (source, start, end, target) -> {
          sources[firstUpdates[target + 1]] = source;
          startsInSource[firstUpdates[target + 1]++] = start;
          flops[target] +=
              2.0 * plan.rows(source) * (end - start) * (plan.firstColumns[source + 1] - start);
        });
    firstDescendants = IntStream.range(0, count).toArray();
    double[] below = flops.clone();
    for (int s = 0; s < count; s++) {
      int parent = plan.parent(s);
      if (parent != ROOT) {
        below[parent] += below[s];
        firstDescendants[parent] = Math.min(firstDescendants[parent], firstDescendants[s]);
      }
    }
    double most = Math.max(WORTH_THREADS, plan.flops() / PARTS);
    trunk = IntStream.range(0, count).filter(s -> below[s] > most).toArray();
    int[] starts = new int[count];
    int[] ends = new int[count];
    int tasks = 0;
    double work = 0;
    for (int s = 0; s < count; s++) {
      if (below[s] <= most && (plan.parent(s) == ROOT || below[plan.parent(s)] > most)) {
        work += below[s];
        if (tasks == 0 || ends[tasks - 1] != firstDescendants[s] || work > most) {
          starts[tasks++] = firstDescendants[s];
          work = below[s];
        }
        ends[tasks - 1] = s + 1;
      }
    }
    taskStarts = Arrays.copyOf(starts, tasks);
    taskEnds = Arrays.copyOf(ends, tasks);
  }

  private static void forEachUpdate(CholeskyPlan plan, Update update) {
    for (int s = 0; s < plan.supernodes(); s++) {
      int last = plan.firstColumns[s + 1];
      for (int start = plan.firstColumns[s] + plan.rows(s), end = start; end < last; start = end) {
        int target = plan.supernodeOfRow[plan.columns[start]];
        while (end < last && plan.columns[end] < plan.firstRows[target + 1]) {
          end++;
        }
        update.accept(s, start, end, target);
      }
    }
  }
}
