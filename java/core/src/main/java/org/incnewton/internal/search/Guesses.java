package org.incnewton.internal.search;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.search.Gauge.Kind;

/**
 * Draws nonlinear parameters at the scale of the data. Each in turn is set so that its {@link
 * Gauge} has a likely value at rows picked at random, which makes the draws follow the columns'
 * units and offsets.
 */
final class Guesses {
  // A gauge is read at two random rows, and at the two ends of the first column.
  private static final int HERE = 0;
  private static final int THERE = 1;
  private static final int LOW = 2;
  private static final int HIGH = 3;
  private static final int READINGS = 4;

  /** The share of draws that ignore the gauge, in case it misleads. */
  private static final double BLIND = 0.03;

  private final Box box;
  private final CurveRows rows;
  private final Random random;
  private final double mostCycles;
  private final int[] landmarks;
  private final List<Draw> draws = new ArrayList<>();
  private final BitSet geometric = new BitSet();
  private int angles;

  /**
   * Puts the parameters in an order in which each can be sized from those before.
   *
   * @param held parameters that are never drawn
   * @param mostCycles the most cycles of a wave that the data can show
   */
  Guesses(Expression expression, CurveRows rows, BitSet held, double mostCycles, Random random) {
    box = expression.box;
    this.rows = rows;
    this.random = random;
    this.mostCycles = mostCycles;
    double[] first = rows.columns()[0];
    landmarks =
        new int[] {
          CurveRows.extreme(rows.labels(), 1), CurveRows.extreme(rows.labels(), -1),
          CurveRows.extreme(first, -1), CurveRows.extreme(first, 1)
        };
    Gauge.Finder finder = new Gauge.Finder(expression);
    BitSet waiting = new BitSet();
    for (int j : expression.nonlinear) {
      waiting.set(j, !held.get(j));
    }
    BitSet unsized = (BitSet) waiting.clone();
    for (int j : expression.linear) {
      unsized.set(j);
    }
    while (!waiting.isEmpty()) {
      Gauge best = finder.find(waiting.nextSetBit(0), unsized);
      for (int j = best.parameter(); (j = waiting.nextSetBit(j + 1)) >= 0; ) {
        Gauge gauge = finder.find(j, unsized);
        best = gauge.isBetterThan(best) ? gauge : best;
      }
      waiting.clear(best.parameter());
      unsized.clear(best.parameter());
      geometric.set(best.parameter(), best.geometric());
      angles += best.kind() == Kind.ANGLE ? 1 : 0;
      draws.add(new Draw(best, expression));
    }
  }

  /** How many parameters are drawn. */
  int count() {
    return draws.size();
  }

  /** Whether a frequency is among them. */
  boolean hasAngle() {
    return angles > 0;
  }

  BitSet geometric() {
    return geometric;
  }

  /** A copy of a point with about this many of its parameters drawn anew, and at least one. */
  double[] redraw(double[] from, int expected) {
    double[] point = from.clone();
    int surely = random.nextInt(count());
    for (int k = 0; k < count(); k++) {
      if (k == surely || random.nextDouble() * (count() - 1) < expected - 1) {
        draws.get(k).set(point);
      }
    }
    return point;
  }

  /**
   * A draw outside the bounds gives way to one inside, since the bound itself is often singular.
   */
  private double inside(int j, double value) {
    double lower = box.lower()[j];
    double upper = box.upper()[j];
    if (!box.excludes(j, value)) {
      return value;
    } else if (Double.isFinite(upper - lower)) {
      return lower + random.nextDouble() * (upper - lower);
    }
    return 2 * box.clamp(j, value) - value;
  }

  private double sign() {
    return random.nextBoolean() ? 1 : -1;
  }

  /** Uniform in the logarithm. */
  private double between(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  /** The drawing of one parameter. */
  private final class Draw {
    private final Gauge gauge;
    private final Program program;
    private final BatchEvaluator evaluator;
    private final boolean partVaries;
    private final boolean otherVaries;

    Draw(Gauge gauge, Expression expression) {
      this.gauge = gauge;
      Graph graph = expression.graph;
      partVaries = graph.node(gauge.part()).varies();
      otherVaries = graph.node(gauge.other()).varies();
      int other =
          gauge.kind() == Kind.EXPONENT
              ? graph.multiply(gauge.part(), graph.apply(Operation.LOG, gauge.other()))
              : gauge.other();
      program = new Program(graph, expression.inputs, gauge.part(), other);
      evaluator = new BatchEvaluator(program, READINGS);
    }

    void set(double[] point) {
      boolean extreme = random.nextInt(8) == 0;
      load(HERE, extreme ? landmarks[random.nextInt(2)] : random.nextInt(rows.count()));
      load(THERE, random.nextInt(rows.count()));
      load(LOW, landmarks[LOW]);
      load(HIGH, landmarks[HIGH]);
      double value = random.nextDouble() < BLIND ? Double.NaN : gauged(point);
      point[gauge.parameter()] =
          inside(gauge.parameter(), Double.isFinite(value) ? value : sign() * between(1e-3, 1e3));
    }

    private double gauged(double[] point) {
      return switch (gauge.kind()) {
        case EXPONENT ->
            !partVaries && random.nextBoolean()
                ? solve(point, 0, HERE, -1, sign() * between(0.2, 6), 1)
                : solve(point, 1, HERE, THERE, sign(), between(0.2, 20));
        case ARGUMENT -> solve(point, 0, HERE, THERE, sign(), between(0.2, 30));
        case ANGLE -> {
          double cycles =
              random.nextBoolean() ? between(0.2, mostCycles) : random.nextDouble() * mostCycles;
          yield Math.abs(solve(point, 0, HIGH, LOW, 2 * Math.PI * cycles, 1));
        }
        case TERM, SHIFT -> solve(point, 0, HERE, -1, term(read(point, 1, 1)), 1);
        case WHOLE -> solve(point, 0, HERE, -1, read(point, 1, 1)[HERE], 1);
      };
    }

    /** A value that cancels the neighbour among the rows or beyond them, or is of its size. */
    private double term(double[] cancels) {
      double choice = otherVaries && !partVaries ? random.nextDouble() : 1;
      if (choice < 0.55) {
        return cancels[HERE] + 0.02 * random.nextGaussian() * (cancels[THERE] - cancels[HERE]);
      }
      if (choice < 0.8) {
        int end = random.nextBoolean() ? LOW : HIGH;
        return cancels[end] + between(0.003, 10) * (cancels[end] - cancels[LOW + HIGH - end]);
      }
      return (random.nextInt(3) == 0 ? 1 : -1) * between(0.03, 30) * cancels[HERE];
    }

    /**
     * The parameter at which an output, or its difference between two rows, meets a target. Three
     * readings tell whether it is a power of the parameter, its logarithm or its exponential.
     *
     * @param factor a factor on the target, raised to the power that the parameter has
     */
    private double solve(
        double[] point, int output, int row, int less, double target, double factor) {
      double one = measure(point, 1, output, row, less);
      double two = measure(point, 2, output, row, less);
      double four = measure(point, 4, output, row, less);
      double ratio = target / one;
      if (isClose(two / one, four / two)) {
        double power = Math.log(two / one) / Math.log(2);
        boolean odd = isClose(measure(point, -1, output, row, less), -one);
        double size = Math.pow(Math.abs(ratio), 1 / power) * Math.pow(factor, Math.signum(power));
        return odd ? Math.copySign(size, ratio) : size;
      }
      return isClose(two - one, four - two)
          ? Math.pow(2, (factor * target - one) / (two - one))
          : 1 + Math.log(factor * Math.abs(ratio)) / Math.log(two / one);
    }

    private double measure(double[] point, double value, int output, int row, int less) {
      double[] values = read(point, value, output);
      return values[row] - (less < 0 ? 0 : values[less]);
    }

    private double[] read(double[] point, double value, int output) {
      point[gauge.parameter()] = value;
      evaluator.setUniforms(program.uniforms(point), READINGS);
      evaluator.run(READINGS);
      return evaluator.output(output);
    }

    private void load(int reading, int row) {
      for (int k = 0; k < rows.columns().length; k++) {
        evaluator.input(k)[reading] = rows.columns()[k][row];
      }
    }
  }

  private static boolean isClose(double a, double b) {
    return Math.abs(a - b) <= 1e-3 * Math.abs(b);
  }
}
