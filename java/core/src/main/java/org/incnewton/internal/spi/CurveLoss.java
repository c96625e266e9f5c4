package org.incnewton.internal.spi;

import static org.incnewton.internal.formula.Operation.ABS;
import static org.incnewton.internal.formula.Operation.GREATER;
import static org.incnewton.internal.formula.Operation.LOG1P;
import static org.incnewton.internal.formula.Operation.MAX;
import static org.incnewton.internal.formula.Operation.MIN;
import static org.incnewton.internal.formula.Operation.SQRT;

import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Program;

/**
 * The losses ρ(r) of a residual. Each is a {@link Program}, so every back end runs the one
 * definition. Its inputs are r and the weight w, its arguments come from a {@link Weighting}, and
 * its outputs are numbered by the constants here.
 */
public enum CurveLoss {
  SQUARED,
  HUBER,
  SOFT_L1,
  CAUCHY;

  /** w ρ. */
  public static final int VALUE = 0;

  /** w ρ′². */
  public static final int SQUARED_SLOPE = 1;

  /** w ρ″, which may be negative. */
  public static final int CURVATURE = 2;

  /** w ρ′. */
  public static final int SLOPE = 3;

  /** √(w h). */
  public static final int ROOT = 4;

  /** The curvature h that a row is given. All three are 1 for the squared loss. */
  public enum Weighting {
    /** ρ′ / r, whose quadratic lies above ρ everywhere: safe, but slow near the end. */
    SECANT(1, 0),
    /** ρ″, but at least a small share of ρ′ / r. */
    NEWTON(0.01, 0),
    /** 1. */
    PLAIN(0, 1);

    private final double share;
    private final double floor;

    Weighting(double share, double floor) {
      this.share = share;
      this.floor = floor;
    }

    public double[] arguments() {
      return new double[] {share, floor};
    }
  }

  /** The nodes of ρ, ρ′ / r and ρ″. */
  public record Shape(int value, int secant, int second) {}

  /**
   * Compiles the loss.
   *
   * @param scale the size of residual at which a robust loss leaves r² / 2
   * @param weighted whether to read the weight at all
   */
  public Program compile(double scale, boolean weighted) {
    Graph graph = new Graph();
    int residual = graph.input(0);
    int weight = weighted ? graph.input(1) : graph.number(1);
    Shape shape = shape(graph, residual, graph.number(scale));
    int slope = graph.multiply(shape.secant(), residual);
    int least = graph.add(graph.multiply(graph.argument(0), shape.secant()), graph.argument(1));
    int curvature = graph.apply(MAX, shape.second(), least);
    return new Program(
        graph,
        2,
        graph.multiply(weight, shape.value()),
        graph.multiply(weight, graph.square(slope)),
        graph.multiply(weight, shape.second()),
        graph.multiply(weight, slope),
        graph.apply(SQRT, graph.multiply(weight, curvature)));
  }

  /** The scale, in standard deviations, at which the loss is 95% efficient for normal noise. */
  public double efficientScale() {
    return switch (this) {
      case SQUARED -> Double.POSITIVE_INFINITY;
      case HUBER -> 1.345;
      case SOFT_L1 -> 1.287;
      case CAUCHY -> 2.385;
    };
  }

  /** Adds the loss of a residual to a graph. */
  public Shape shape(Graph graph, int residual, int scale) {
    int one = graph.number(1);
    int half = graph.number(0.5);
    int relative = graph.square(graph.divide(residual, scale));
    int stretch = graph.add(one, relative);
    return switch (this) {
      case SQUARED -> new Shape(graph.multiply(half, graph.square(residual)), one, one);
      case HUBER -> {
        int size = graph.apply(ABS, residual);
        int inner = graph.apply(MIN, size, scale);
        yield new Shape(
            graph.multiply(inner, graph.subtract(size, graph.multiply(half, inner))),
            graph.divide(scale, graph.apply(MAX, size, scale)),
            graph.subtract(one, graph.apply(GREATER, size, scale)));
      }
      case SOFT_L1 -> {
        int root = graph.apply(SQRT, stretch);
        int secant = graph.reciprocal(root);
        yield new Shape(
            graph.divide(graph.square(residual), graph.add(one, root)),
            secant,
            graph.divide(secant, stretch));
      }
      case CAUCHY -> {
        int secant = graph.reciprocal(stretch);
        yield new Shape(
            graph.multiply(graph.multiply(half, graph.square(scale)), graph.apply(LOG1P, relative)),
            secant,
            graph.multiply(graph.multiply(graph.subtract(one, relative), secant), secant));
      }
    };
  }
}
