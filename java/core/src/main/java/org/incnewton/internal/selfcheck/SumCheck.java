package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.Agreement.compare;
import static org.incnewton.internal.selfcheck.SeededNumbers.nudge;
import static org.incnewton.internal.selfcheck.SeededNumbers.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.spi.Variable;
import org.incnewton.internal.vector.Vectors;

/**
 * Checks the kernels of a sum of formulas, on a sample of each table's rows and at a point of its
 * fit. As for a curve, what rounding can do to a formula is judged by moving its inputs a little.
 */
public final class SumCheck {
  /** How the fit is about to use the Hessian. The check costs no more than that use does. */
  public enum Use {
    PRODUCTS,
    ENTRIES,
    DENSE
  }

  private record Result(String name, double[] values) {}

  private static final double NUDGE = 1e-9;
  private static final double SHARE = 1e-6;

  /** Beyond this size, a result may leave float64's range on one back end before the other. */
  private static final double EXTREME = 1e100;

  private final SumProblem sample;
  private final double[] point;
  private final Components.Order order;
  private final Use use;
  private final List<Result> expected;

  /** Moved both ways, so that one of the two crosses any kink that the point lies on. */
  private final List<List<Result>> nudged;

  /** It does the CPU's part of the work. */
  public SumCheck(SumProblem whole, double[] point, Components.Order order, Use use) {
    this.point = point;
    this.order = order;
    this.use = use;
    sample = sample(whole, 0);
    try (Backend cpu = CpuBackend.scalar(1)) {
      expected = results(cpu, sample, point, false);
      nudged =
          List.of(
              results(cpu, sample(whole, NUDGE), nudge(point, NUDGE, -1), false),
              results(cpu, sample(whole, -NUDGE), nudge(point, -NUDGE, -1), false));
    }
  }

  /** Whether a device's results at this point would say anything of the device. */
  public boolean isTelling() {
    double[] sizes = expected.stream().mapToDouble(each -> Vectors.largest(each.values)).toArray();
    return Arrays.stream(sizes).allMatch(size -> size < EXTREME)
        && Arrays.stream(sizes).anyMatch(size -> size > 1 / EXTREME);
  }

  public void run(Backend device) {
    List<Result> found = results(device, sample, point, use == Use.DENSE);
    for (int at = 0; at < found.size(); at++) {
      double[] wanted = expected.get(at).values;
      double allowed = SHARE * Vectors.largest(wanted) + largestMove(at);
      compare("a sum's " + found.get(at).name, found.get(at).values, wanted, j -> allowed);
    }
  }

  private double largestMove(int result) {
    double[] wanted = expected.get(result).values;
    double largest = 0;
    for (List<Result> moved : nudged) {
      for (int j = 0; j < wanted.length; j++) {
        double move = Math.abs(moved.get(result).values[j] - wanted[j]);
        // The nudge may have crossed the edge of the formula's domain.
        largest = Double.isFinite(move) ? Math.max(largest, move) : largest;
      }
    }
    return largest;
  }

  /** With {@code dense}, the Hessian's product is taken from a matrix that it was added to. */
  private List<Result> results(Backend backend, SumProblem problem, double[] at, boolean dense) {
    int n = at.length;
    double[] direction = SeededNumbers.vector(n, 1);
    List<Result> results = new ArrayList<>();
    try (SumWorkspace workspace = backend.open(problem).orElseThrow()) {
      double[] gradient = new double[n];
      double value = workspace.evaluate(0, problem.components(), at, order, gradient);
      results.add(new Result("value", new double[] {value}));
      results.add(new Result("gradient", gradient));
      double[] product = new double[n];
      results.add(new Result("Hessian times a vector", product));
      if (dense) {
        try (Curvature matrix = backend.curvature(n, Precision.FLOAT64)) {
          workspace.addTo(new SumPattern(problem), matrix);
          matrix.multiply(direction, product);
        }
      } else {
        workspace.multiply(direction, product);
      }
      if (use == Use.PRODUCTS) {
        double[] diagonal = new double[n];
        workspace.diagonal(diagonal);
        results.add(new Result("Hessian's diagonal", diagonal));
      } else if (use == Use.ENTRIES) {
        SumPattern pattern = new SumPattern(problem);
        double[] entries = new double[pattern.entries()];
        workspace.assemble(pattern, 1, entries);
        results.add(new Result("Hessian", entries));
      }
    }
    return results;
  }

  private static SumProblem sample(SumProblem whole, double nudge) {
    return new SumProblem(
        whole.unknowns(), whole.parts().stream().map(part -> sample(part, nudge)).toList());
  }

  private static Components sample(Components part, double nudge) {
    int[] rows = SeededNumbers.sampleOf(part.count());
    Components.Compiled formula = (Components.Compiled) part.function();
    double[][] columns = new double[formula.columns().length][];
    Arrays.setAll(columns, k -> nudge(select(formula.columns()[k], rows), nudge, k));
    IdentityHashMap<Design, Design> dots = new IdentityHashMap<>();
    return new Components(
        rows.length,
        part.variables().stream().map(variable -> sample(variable, rows, dots)).toList(),
        part.pairs(),
        new Components.Compiled(formula.programs(), columns));
  }

  private static Variable sample(
      Variable variable, int[] rows, IdentityHashMap<Design, Design> dots) {
    if (variable instanceof Variable.Indexed indexed) {
      int[] codes = Arrays.stream(rows).map(row -> indexed.codes()[row]).toArray();
      return new Variable.Indexed(indexed.first(), indexed.size(), codes);
    }
    if (variable instanceof Variable.Dot dot) {
      Design picked = dots.computeIfAbsent(dot.rows(), design -> design.select(rows));
      return new Variable.Dot(picked, dot.unknowns());
    }
    return variable;
  }
}
