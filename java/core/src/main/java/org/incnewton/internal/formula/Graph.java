package org.incnewton.internal.formula;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Expressions under construction, in which equal parts are one node. A node is known by its number,
 * which is above those of its operands, so a walk over the graph is a loop and needs no stack.
 */
public final class Graph {
  /** Whole powers up to this are multiplied out, which is far quicker than a call of pow. */
  private static final int LARGEST_EXPANDED_POWER = 16;

  /**
   * A node. One with a single operand has it as both left and right.
   *
   * @param left for an argument or an input, its index
   * @param varies whether it depends on an input, and so differs from row to row
   */
  public record Node(Operation operation, int left, int right, double number, boolean varies) {}

  private final List<Node> nodes = new ArrayList<>();
  private final Map<Long, Integer> known = new HashMap<>();
  private final Map<Double, Integer> numbers = new HashMap<>();

  public int number(double value) {
    Integer node = numbers.get(value);
    if (node == null) {
      node = nodes.size();
      nodes.add(new Node(Operation.NUMBER, 0, 0, value, false));
      numbers.put(value, node);
    }
    return node;
  }

  public int argument(int index) {
    return intern(Operation.ARGUMENT, index, index, false);
  }

  public int input(int index) {
    return intern(Operation.INPUT, index, index, true);
  }

  public int add(int a, int b) {
    return apply(Operation.ADD, a, b);
  }

  public int subtract(int a, int b) {
    return apply(Operation.SUBTRACT, a, b);
  }

  public int multiply(int a, int b) {
    return apply(Operation.MULTIPLY, a, b);
  }

  public int divide(int a, int b) {
    return apply(Operation.DIVIDE, a, b);
  }

  public int square(int a) {
    return multiply(a, a);
  }

  public int reciprocal(int a) {
    return divide(number(1), a);
  }

  /** 1 / (1 + e⁻ᵃ) as e^−softplus(−a), whose derivatives are finite everywhere. */
  public int logistic(int a) {
    int surprise = apply(Operation.SOFTPLUS, apply(Operation.NEGATE, a));
    return apply(Operation.EXP, apply(Operation.NEGATE, surprise));
  }

  /** One value where the condition is not 0, and another where it is. */
  public int choose(int condition, int then, int otherwise) {
    int fails = subtract(number(1), apply(Operation.WHERE, condition, number(1)));
    return add(apply(Operation.WHERE, condition, then), apply(Operation.WHERE, fails, otherwise));
  }

  public int apply(Operation operation, int a) {
    return apply(operation, a, a);
  }

  /** The node for an operation, after the simplifications that derivatives call for. */
  public int apply(Operation operation, int a, int b) {
    Node left = node(a);
    Node right = node(b);
    if (left.operation() == Operation.NUMBER && right.operation() == Operation.NUMBER) {
      return number(operation.apply(left.number(), right.number()));
    }
    int simpler =
        switch (operation) {
          case ADD -> is(a, 0) ? b : is(b, 0) ? a : -1;
          case SUBTRACT -> is(b, 0) ? a : -1;
          case MULTIPLY -> is(a, 1) ? b : is(b, 1) ? a : -1;
          case CHAIN -> is(a, 1) || is(b, 0) ? b : is(b, 1) || is(a, 0) ? a : -1;
          case DIVIDE -> is(b, 1) ? a : -1;
          case NEGATE -> left.operation() == Operation.NEGATE ? left.left() : -1;
          case POWER -> right.operation() == Operation.NUMBER ? expand(a, right.number()) : -1;
          case LOG -> stableLogarithm(left);
          case LOG1P ->
              left.operation() == Operation.NEGATE ? logComplement(left.left()) : softplus(left);
          default -> -1;
        };
    return simpler >= 0 ? simpler : intern(operation, a, b, left.varies() || right.varies());
  }

  /** The logarithms that losses are most often made of, whose insides lose all digits; or −1. */
  private int stableLogarithm(Node inside) {
    if (inside.operation() == Operation.COSH) {
      return apply(Operation.LOG_COSH, inside.left());
    }
    if (inside.operation() == Operation.ADD && (is(inside.left(), 1) || is(inside.right(), 1))) {
      return softplus(node(is(inside.left(), 1) ? inside.right() : inside.left()));
    }
    if (inside.operation() == Operation.SUBTRACT && is(inside.left(), 1)) {
      return logComplement(inside.right());
    }
    if (inside.operation() == Operation.NORMCDF) {
      return apply(Operation.LOG_NORMCDF, inside.left());
    }
    return minusLogOdds(inside) >= 0 ? inside.left() : -1;
  }

  /** log(1 − p) where p is a logistic or a normal probability; or −1. */
  private int logComplement(int probability) {
    Node p = node(probability);
    if (p.operation() == Operation.NORMCDF) {
      return apply(Operation.LOG_NORMCDF, apply(Operation.NEGATE, p.left()));
    }
    int opposite = minusLogOdds(p);
    return opposite >= 0 ? apply(Operation.LOG, logistic(opposite)) : -1;
  }

  /** −a, if the node is {@link #logistic} of a; or −1. */
  private int minusLogOdds(Node p) {
    if (p.operation() != Operation.EXP || node(p.left()).operation() != Operation.NEGATE) {
      return -1;
    }
    Node surprise = node(node(p.left()).left());
    return surprise.operation() == Operation.SOFTPLUS ? surprise.left() : -1;
  }

  private int softplus(Node term) {
    return term.operation() == Operation.EXP ? apply(Operation.SOFTPLUS, term.left()) : -1;
  }

  /** A constant power without pow, or −1. */
  private int expand(int base, double exponent) {
    if (exponent == 0.5) {
      return apply(Operation.SQRT, base);
    }
    int whole = (int) exponent;
    if (whole != exponent || Math.abs(exponent) > LARGEST_EXPANDED_POWER) {
      return -1;
    }
    if (whole <= 0) {
      return whole == 0 ? number(1) : reciprocal(expand(base, -whole));
    }
    int even = square(expand(base, whole >> 1));
    return whole % 2 == 0 ? even : multiply(even, base);
  }

  /** Whether a node is that constant. */
  public boolean is(int node, double value) {
    return node(node).operation() == Operation.NUMBER && node(node).number() == value;
  }

  private int intern(Operation operation, int left, int right, boolean varies) {
    long key = (long) operation.ordinal() << 56 | (long) left << 28 | right;
    Integer node = known.putIfAbsent(key, nodes.size());
    if (node != null) {
      return node;
    }
    nodes.add(new Node(operation, left, right, 0, varies));
    return nodes.size() - 1;
  }

  public Node node(int node) {
    return nodes.get(node);
  }

  public int size() {
    return nodes.size();
  }
}
