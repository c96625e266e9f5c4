package org.incnewton.internal.tables;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Noise;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.minimize.Minimizer;
import org.incnewton.internal.minimize.SumAnswer;
import org.incnewton.internal.minimize.SumTask;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.SumProblem;

/** Minimises formulas over tables: binds the names, runs the method, and reads off the errors. */
public final class TableSolver {
  private static final int MOST_SCALE_ROUNDS = 100;

  /** An estimated scale has settled once it changes by less than this share. */
  private static final double SETTLED = 1e-8;

  /**
   * The answer by name.
   *
   * @param errors null unless they were asked for
   * @param scales each part's robust scale, or NaN
   */
  public record Result(
      Unknowns unknowns, SumAnswer answer, @Nullable double[] errors, double[] scales) {}

  private final SumSettings settings;
  private final Monitor monitor;
  private final Unknowns unknowns;
  private final List<BoundPart> parts = new ArrayList<>();
  private final Box box;
  private final double[] scales;
  private final boolean onlySquares;

  private TableSolver(SumSettings settings) {
    this.settings = settings;
    monitor = new Monitor(settings.solver);
    List<Part> titled = new ArrayList<>();
    for (Part part : settings.parts) {
      String title = settings.parts.size() == 1 ? "the table" : "table " + (titled.size() + 1);
      titled.add(new Part(part.table().orTitled(title), part.formula(), part.loss(), part.scale()));
    }
    Binder binder = new Binder(titled);
    binder.warnings.forEach(monitor::warn);
    unknowns = binder.unknowns;
    box = Box.of(settings, unknowns);
    for (Part part : titled) {
      int index = parts.size();
      parts.add(new BoundPart(part, reference -> binder.variable(index, reference)));
    }
    scales =
        titled.stream().mapToDouble(part -> part.isRobust() ? part.scale() : Double.NaN).toArray();
    onlySquares = titled.stream().allMatch(part -> part.loss() != null);
  }

  public static Result solve(SumSettings settings) {
    if (settings.parts.isEmpty()) {
      throw new InvalidInputException("the sum is empty: add components with plus or plusSquares");
    }
    return new TableSolver(settings).run();
  }

  private Result run() {
    SumAnswer answer = minimize(box.start());
    for (int round = 0;
        answer.summary().status() == Status.CONVERGED && rescale(answer.point());
        round++) {
      if (round == MOST_SCALE_ROUNDS) {
        monitor.warn("the estimated scale has not settled; give one");
        answer = minimize(answer.point());
        break;
      }
      answer = minimize(answer.point());
    }
    double[] errors = answer.variances();
    if (errors != null) {
      double variance = onlySquares ? residualVariance(answer) : 1;
      errors = Arrays.stream(errors).map(entry -> Math.sqrt(variance * entry)).toArray();
    }
    return new Result(unknowns, answer, errors, scales);
  }

  /** A robust loss whose scale is not known yet is the square. */
  private @Nullable CurveLoss loss(int p) {
    Part part = parts.get(p).part;
    return part.isRobust() && Double.isNaN(scales[p]) ? CurveLoss.SQUARED : part.loss();
  }

  private SumAnswer minimize(double[] start) {
    List<Components> components =
        IntStream.range(0, parts.size())
            .mapToObj(p -> parts.get(p).compile(loss(p), scales[p]))
            .toList();
    SumProblem problem = new SumProblem(unknowns.size(), components);
    boolean squares = parts.stream().anyMatch(bound -> bound.part.loss() != null);
    Order variances =
        !settings.standardErrors ? null : onlySquares ? Order.UNWEIGHTED : Order.EXACT;
    SumTask task =
        new SumTask(
            problem,
            settings.l2,
            start,
            box.lower(),
            box.upper(),
            unknowns::name,
            squares,
            variances);
    try {
      return Minimizer.solve(task, monitor);
    } catch (InvalidInputException fault) {
      int component = fault.row().orElseThrow(() -> fault);
      int p = parts.size() - 1;
      while (problem.firstOf(p) > component) {
        p--;
      }
      throw parts.get(p).part.table().fault(component - problem.firstOf(p), fault.reason());
    }
  }

  /** Sets each estimated scale from the residuals, and says whether any has moved. */
  private boolean rescale(double[] point) {
    boolean moved = false;
    for (int p = 0; p < scales.length; p++) {
      Part part = parts.get(p).part;
      CurveLoss loss = part.loss();
      if (loss != null && part.isRobust() && Double.isNaN(part.scale())) {
        double[] sizes = parts.get(p).residuals(point, (graph, r) -> graph.apply(Operation.ABS, r));
        double[] weights = new double[sizes.length];
        Arrays.fill(weights, 1);
        double scale = loss.efficientScale() * Noise.of(sizes, weights).deviation();
        if (scale > 0 && !(Math.abs(scale - scales[p]) <= SETTLED * scale)) {
          scales[p] = scale;
          moved = true;
        }
      }
    }
    return moved;
  }

  /**
   * Σ ρ′² / (residuals − rank), over the square of the mean ρ″: Huber's estimate, as a curve has.
   */
  private double residualVariance(SumAnswer answer) {
    double squaredSlopes = 0;
    double curvature = 0;
    double count = 0;
    for (int p = 0; p < parts.size(); p++) {
      CurveLoss loss = Objects.requireNonNull(loss(p));
      double scale = scales[p];
      double[] slopes =
          parts
              .get(p)
              .residuals(
                  answer.point(),
                  (graph, r) ->
                      graph.multiply(r, loss.shape(graph, r, graph.number(scale)).secant()));
      double[] seconds =
          parts
              .get(p)
              .residuals(
                  answer.point(), (graph, r) -> loss.shape(graph, r, graph.number(scale)).second());
      squaredSlopes += Arrays.stream(slopes).map(slope -> slope * slope).sum();
      curvature += Arrays.stream(seconds).sum();
      count += slopes.length;
    }
    double mean = curvature / count;
    return count > answer.rank() && mean > 0
        ? squaredSlopes / (count - answer.rank()) / (mean * mean)
        : Double.NaN;
  }
}
