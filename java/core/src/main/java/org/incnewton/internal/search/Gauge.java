package org.incnewton.internal.search;

import java.util.BitSet;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Graph.Node;
import org.incnewton.internal.formula.Operation;

/**
 * The part of a formula that shows what size a parameter should have. It is found by walking out
 * from the parameter, through products and the like, to the first place where size matters.
 *
 * @param part the node of that part, without the terms whose size is still unknown
 * @param other for a term, what it must equal to cancel its neighbour; for an exponent, the base
 * @param unknowns how many of the part's other parameters have no size yet
 * @param geometric whether the parameter multiplies an exponential, whose rate its logarithm
 *     follows
 */
record Gauge(int parameter, Kind kind, int part, int other, int unknowns, boolean geometric) {
  /** The places where size matters. Of two gauges, the earlier kind is the more telling. */
  enum Kind {
    /** A power is a small number, or else one that bends its base across the rows. */
    EXPONENT,
    /** A term is about as large as the one beside it, and may cancel it at some row. */
    TERM,
    /** An angle turns from a fraction of a cycle to as many as the rows can show. */
    ANGLE,
    /** The argument of exp and its like differs by about 1 between rows. */
    ARGUMENT,
    /** A constant in such an argument is about 1, unless the terms beside it get a size first. */
    SHIFT,
    /** Nothing else holds it, so the curve is about as large as the labels. */
    WHOLE
  }

  boolean isBetterThan(Gauge rival) {
    return rank() < rival.rank();
  }

  private long rank() {
    return (kind == Kind.WHOLE ? 2L << 40 : kind == Kind.SHIFT ? 1L << 40 : 0)
        + (long) unknowns * Kind.values().length
        + tier();
  }

  private int tier() {
    return switch (kind) {
      case EXPONENT -> 0;
      case TERM -> 1;
      case ANGLE, ARGUMENT -> 2;
      case SHIFT, WHOLE -> 3;
    };
  }

  /** Finds the gauges of one formula. */
  static final class Finder {
    private final Expression expression;
    private final Graph graph;
    private final BitSet[] uses;
    private final boolean[] exponential;
    private final boolean[] needed;

    Finder(Expression expression) {
      this.expression = expression;
      graph = expression.graph;
      uses = expression.dependence();
      exponential = new boolean[uses.length];
      for (int index = 0; index < uses.length; index++) {
        Node node = graph.node(index);
        exponential[index] =
            switch (node.operation()) {
              case EXP, POWER -> node.varies() && !uses[node.right()].isEmpty();
              case MULTIPLY, DIVIDE, NEGATE ->
                  exponential[node.left()] || exponential[node.right()];
              default -> false;
            };
      }
      needed = new boolean[uses.length];
      needed[expression.residual] = true;
      for (int index = expression.residual; index >= 0; index--) {
        Node node = graph.node(index);
        if (needed[index] && node.operation().operands() > 0) {
          needed[node.left()] = true;
          needed[node.right()] = true;
        }
      }
    }

    /**
     * The best gauge over all the parameter's uses.
     *
     * @param unsized the parameters that have no size yet
     */
    Gauge find(int parameter, BitSet unsized) {
      int start = graph.argument(parameter);
      Gauge[] walks = new Gauge[uses.length];
      Gauge best = new Gauge(parameter, Kind.WHOLE, start, start, Integer.MAX_VALUE, false);
      walks[start] = new Gauge(parameter, Kind.WHOLE, start, -1, 0, false);
      for (int index = start + 1; index < uses.length; index++) {
        Node node = graph.node(index);
        for (int side = 0; needed[index] && side < node.operation().operands(); side++) {
          Gauge walk = walks[side == 0 ? node.left() : node.right()];
          if (walk == null) {
            continue;
          }
          Gauge next = step(walk, index, side == 0, unsized);
          if (next.other >= 0) {
            best = next.isBetterThan(best) ? next : best;
          } else if (walks[index] == null) {
            walks[index] = next;
          }
        }
      }
      return best;
    }

    /** Extends a walk by one node. It has arrived once it has an {@code other}. */
    private Gauge step(Gauge walk, int index, boolean left, BitSet unsized) {
      Node node = graph.node(index);
      Operation operation = node.operation();
      int beside = left ? node.right() : node.left();
      BitSet open = (BitSet) uses[beside].clone();
      open.and(unsized);
      if (Expression.isSum(node) || operation == Operation.MIN || operation == Operation.MAX) {
        return open.isEmpty() ? term(walk, index, left, unsized) : walk;
      }
      boolean varies = graph.node(walk.part).varies();
      if (operation == Operation.POWER && !left && node.varies()) {
        return walk.arrive(Kind.EXPONENT, beside);
      }
      if (operation.operands() == 1) {
        return switch (operation) {
          case NEGATE, ABS, SQRT, LOG, LOG10 -> walk.onto(graph.apply(operation, walk.part));
          case SIN, COS, TAN -> walk.arrive(varies ? Kind.ANGLE : Kind.SHIFT, graph.number(1));
          default ->
              node.varies()
                  ? walk.arrive(varies ? Kind.ARGUMENT : Kind.SHIFT, graph.number(1))
                  : walk.onto(graph.apply(operation, walk.part));
        };
      }
      open.clear(walk.parameter);
      int part = graph.apply(operation, left ? walk.part : beside, left ? beside : walk.part);
      boolean geometric =
          walk.geometric || (exponential[beside] && !graph.node(walk.part).varies());
      return new Gauge(
          walk.parameter, walk.kind, part, -1, walk.unknowns + open.cardinality(), geometric);
    }

    /** Sets a term against all the rest of its sum that has a size, as b against b + x − c. */
    private Gauge term(Gauge walk, int first, boolean left, BitSet unsized) {
      Node node = graph.node(first);
      int beside = left ? node.right() : node.left();
      boolean adds = node.operation() == Operation.ADD;
      int cancels = adds ? graph.apply(Operation.NEGATE, beside) : beside;
      boolean positive = adds || left;
      int unknowns = walk.unknowns;
      int sum = first;
      for (int index = first + 1; Expression.isSum(node) && index < expression.residual; index++) {
        Node outer = graph.node(index);
        if (Expression.isSum(outer) && (outer.left() == sum || outer.right() == sum)) {
          int next = outer.left() == sum ? outer.right() : outer.left();
          boolean subtracts = outer.operation() == Operation.SUBTRACT;
          if (uses[next].intersects(unsized)) {
            unknowns++;
          } else {
            cancels =
                subtracts == positive ? graph.add(cancels, next) : graph.subtract(cancels, next);
          }
          positive ^= subtracts && outer.right() == sum;
          sum = index;
        }
      }
      Kind kind = first == expression.residual ? Kind.WHOLE : Kind.TERM;
      return new Gauge(walk.parameter, kind, walk.part, cancels, unknowns, walk.geometric);
    }
  }

  private Gauge onto(int node) {
    return new Gauge(parameter, kind, node, -1, unknowns, geometric);
  }

  private Gauge arrive(Kind place, int node) {
    return new Gauge(parameter, place, part, node, unknowns, geometric);
  }
}
