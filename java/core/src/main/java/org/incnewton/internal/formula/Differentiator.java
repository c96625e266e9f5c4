package org.incnewton.internal.formula;

import java.util.Arrays;
import org.incnewton.internal.formula.Graph.Node;

/**
 * Reverse-mode automatic differentiation. The derivatives are more nodes of the same graph, so they
 * share the value's parts, can be differentiated again, and all together cost a small multiple of
 * the value.
 */
public final class Differentiator {
  private Differentiator() {}

  /** A program whose outputs are the result and then its derivative in each variable. */
  public static Program compile(Graph graph, int inputs, int result, int... variables) {
    int[] outputs = new int[1 + variables.length];
    outputs[0] = result;
    System.arraycopy(of(graph, result, variables), 0, outputs, 1, variables.length);
    return new Program(graph, inputs, outputs);
  }

  /** The nodes of ∂result/∂v for each of the variables v, which are arguments or inputs. */
  public static int[] of(Graph graph, int result, int... variables) {
    int zero = graph.number(0);
    int[] adjoints = new int[graph.size()];
    Arrays.fill(adjoints, zero);
    adjoints[result] = graph.number(1);
    for (int index = result; index >= 0; index--) {
      Node node = graph.node(index);
      if (adjoints[index] == zero) {
        continue;
      }
      // A square is one factor taken twice; treating it so saves a product in every row.
      boolean square = node.operation() == Operation.MULTIPLY && node.left() == node.right();
      for (int side = 0; side < (square ? 1 : node.operation().operands()); side++) {
        int operand = side == 0 ? node.left() : node.right();
        int partial = square ? graph.add(operand, operand) : partial(graph, index, side == 0);
        int share = graph.apply(Operation.CHAIN, adjoints[index], partial);
        adjoints[operand] = graph.add(adjoints[operand], share);
      }
    }
    return Arrays.stream(variables).map(variable -> adjoints[variable]).toArray();
  }

  /** The derivative of a node in its left or right operand. Unused ones are never compiled. */
  private static int partial(Graph graph, int value, boolean left) {
    Node node = graph.node(value);
    int a = node.left();
    int b = node.right();
    int zero = graph.number(0);
    int one = graph.number(1);
    return switch (node.operation()) {
      case NUMBER, ARGUMENT, INPUT, GREATER -> zero;
      case ADD -> one;
      case SUBTRACT -> graph.number(left ? 1 : -1);
      case MULTIPLY, CHAIN -> left ? b : a;
      case DIVIDE ->
          left ? graph.reciprocal(b) : graph.multiply(value, graph.divide(graph.number(-1), b));
      case POWER ->
          left
              ? graph.apply(
                  Operation.CHAIN, b, graph.apply(Operation.POWER, a, graph.subtract(b, one)))
              : graph.apply(Operation.CHAIN, value, graph.apply(Operation.LOG, a));
      case MIN -> chosen(graph, graph.apply(Operation.GREATER, b, a), left);
      case MAX -> chosen(graph, graph.apply(Operation.GREATER, a, b), left);
      case NEGATE -> graph.number(-1);
      case ABS ->
          graph.subtract(
              graph.apply(Operation.GREATER, a, zero), graph.apply(Operation.GREATER, zero, a));
      case SQRT -> graph.divide(graph.number(0.5), value);
      case EXP -> value;
      case EXPM1 -> graph.apply(Operation.EXP, a);
      case LOG -> graph.reciprocal(a);
      case LOG1P -> graph.reciprocal(graph.add(one, a));
      case LOG10 -> graph.divide(graph.number(1 / Math.log(10)), a);
      case SIN -> graph.apply(Operation.COS, a);
      case COS -> graph.apply(Operation.NEGATE, graph.apply(Operation.SIN, a));
      case TAN -> graph.add(one, graph.square(value));
      case ASIN, ACOS ->
          graph.divide(
              graph.number(node.operation() == Operation.ASIN ? 1 : -1),
              graph.apply(
                  Operation.SQRT, graph.multiply(graph.subtract(one, a), graph.add(one, a))));
      case ATAN -> graph.reciprocal(graph.add(one, graph.square(a)));
      case SINH -> graph.apply(Operation.COSH, a);
      case COSH -> graph.apply(Operation.SINH, a);
      case TANH -> graph.square(graph.reciprocal(graph.apply(Operation.COSH, a)));
      case SOFTPLUS -> graph.logistic(a);
      case LOG_COSH -> graph.apply(Operation.TANH, a);
      case ATAN2 ->
          graph.divide(
              left ? b : graph.apply(Operation.NEGATE, a),
              graph.add(graph.square(a), graph.square(b)));
      case WHERE -> left ? zero : graph.apply(Operation.WHERE, a, one);
      case LGAMMA -> graph.apply(Operation.DIGAMMA, a);
      case DIGAMMA -> graph.apply(Operation.TRIGAMMA, a);
      case TRIGAMMA -> throw new IllegalStateException("log Γ has only two derivatives here");
      case NORMCDF -> graph.apply(Operation.EXP, logDensity(graph, a));
      case LOG_NORMCDF -> graph.apply(Operation.EXP, graph.subtract(logDensity(graph, a), value));
    };
  }

  /** That of the standard normal distribution. */
  private static int logDensity(Graph graph, int a) {
    int exponent = graph.multiply(graph.number(-0.5), graph.square(a));
    return graph.subtract(exponent, graph.number(Math.log(2 * Math.PI) / 2));
  }

  private static int chosen(Graph graph, int leftIsChosen, boolean left) {
    return left ? leftIsChosen : graph.subtract(graph.number(1), leftIsChosen);
  }
}
