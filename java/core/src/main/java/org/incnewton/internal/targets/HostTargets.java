package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.ManyProducts;
import org.incnewton.internal.spi.TargetProblem;
import org.incnewton.internal.spi.TargetWorkspace;
import org.incnewton.internal.vector.Vectors;

/**
 * Keeps the slots on the host, and asks the back end only for products. One thread runs a whole
 * search, while that slot's rows are in its cache.
 */
final class HostTargets implements TargetWorkspace {
  private final ManyProducts products;
  private final Workers workers;
  private final TargetLoss[] losses;
  private final @Nullable double[] offsets;
  private final int width;
  private final double[][] labels;
  private final double[][] margins;
  private final double[][] curvatures;

  /** By slot and row: d, and after a search r + τ h. */
  private final double[][] byRow;

  /** There is a loss for each worker. */
  HostTargets(TargetProblem problem, Backend backend, Workers workers, TargetLoss[] losses) {
    this.workers = workers;
    this.losses = losses;
    offsets = problem.offsets();
    width = problem.design().columns() + 1;
    int rows = problem.design().rows();
    labels = new double[problem.slots()][];
    margins = new double[problem.slots()][rows];
    curvatures = new double[problem.slots()][rows];
    byRow = new double[problem.slots()][rows];
    products = backend.products(problem.design(), problem.slots());
  }

  @Override
  public void load(int slot, double[] given) {
    labels[slot] = given;
    if (offsets == null) {
      Arrays.fill(margins[slot], 0);
    } else {
      Vectors.copy(offsets, margins[slot]);
    }
  }

  @Override
  public void step(List<? extends Search> searches, double[] runs) {
    List<? extends Search> directed = searches.stream().filter(Search::hasDirection).toList();
    if (!directed.isEmpty()) {
      workers.run(directed.size(), (k, worker) -> directed.get(k).writeDirection(runs, k * width));
      products.multiply(runs, byRow(directed));
    }
    workers.run(searches.size(), (k, worker) -> run(searches.get(k), losses[worker]));
    products.multiplyTransposed(byRow(searches), runs);
  }

  private double[][] byRow(List<? extends Search> some) {
    return some.stream().map(search -> byRow[search.slot()]).toArray(double[][]::new);
  }

  private void run(Search search, TargetLoss rows) {
    int slot = search.slot();
    double[] along = byRow[slot];
    if (!search.hasDirection()) {
      Arrays.fill(along, 0);
    }
    TargetLoss.multiply(curvatures[slot], along, rows.scratch);
    Move move = search.begin(rows.sum(rows.scratch), rows.dot(rows.scratch, along));
    while (move != null) {
      place(margins[slot], move.length(), along, move.constant(), rows.scratch);
      double loss = rows.evaluate(labels[slot], rows.scratch, curvatures[slot]);
      move =
          search.tried(
              new Sums(loss, rows.slopeSum, rows.curvatureSum, rows.dot(rows.slopes, along)));
    }
    if (Double.isNaN(search.shift())) {
      Arrays.fill(along, 0);
    } else {
      Vectors.copy(rows.scratch, margins[slot]);
      Vectors.combine(rows.slopes, search.shift(), curvatures[slot], along);
    }
  }

  private static void place(
      double[] from, double length, double[] along, double constant, double[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = from[i] + (length * along[i] + constant);
    }
  }

  @Override
  public List<DualPoint> dualPoints(List<? extends Search> searches) {
    DualPoint[] points = new DualPoint[searches.size()];
    workers.run(
        points.length,
        (k, worker) -> {
          int slot = searches.get(k).slot();
          points[k] =
              losses[worker].dualPoint(labels[slot], margins[slot], searches.get(k).shift());
        });
    return List.of(points);
  }

  @Override
  public void close() {
    products.close();
  }
}
