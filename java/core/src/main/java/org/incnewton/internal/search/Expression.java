package org.incnewton.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.formula.Differentiator;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Graph.Node;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;

/** A curve's residual as a graph, and which of its parameters enter it linearly. */
public final class Expression {
  private static final int CURVED = 2;

  final Graph graph;
  final int residual;
  final Box box;
  final int parameters;
  final int inputs;

  /** The parameters in which the residual is affine, all at once, and the others. */
  final int[] linear;

  final int[] nonlinear;

  /** The residual and its derivatives in the linear parameters, and those in the others. */
  final Program basis;

  final Program slopes;

  /** The graph's arguments are the parameters, and its inputs are the columns. */
  public Expression(Graph graph, int residual, Box box, int inputs) {
    this.graph = graph;
    this.residual = residual;
    this.box = box;
    parameters = box.lower().length;
    this.inputs = inputs;
    BitSet chosen = chooseLinear();
    linear = chosen.stream().toArray();
    chosen.flip(0, parameters);
    nonlinear = chosen.stream().toArray();
    basis = Differentiator.compile(graph, inputs, residual, arguments(linear));
    slopes = new Program(graph, inputs, Differentiator.of(graph, residual, arguments(nonlinear)));
  }

  /** The residual and all its derivatives, for parameters that are counted in these units. */
  public Program inUnits(double[] units) {
    int[] variables = new int[parameters];
    Arrays.setAll(variables, graph::argument);
    int[] copies = new int[residual + 1];
    for (int index = 0; index <= residual; index++) {
      Node node = graph.node(index);
      copies[index] =
          switch (node.operation()) {
            case NUMBER, INPUT -> index;
            case ARGUMENT -> graph.multiply(index, graph.number(units[node.left()]));
            default -> graph.apply(node.operation(), copies[node.left()], copies[node.right()]);
          };
    }
    return Differentiator.compile(graph, inputs, copies[residual], variables);
  }

  /** For each node of the residual, the parameters that it depends on. */
  BitSet[] dependence() {
    BitSet[] uses = new BitSet[residual + 1];
    for (int index = 0; index <= residual; index++) {
      Node node = graph.node(index);
      uses[index] = new BitSet();
      if (node.operation() == Operation.ARGUMENT) {
        uses[index].set(node.left());
      } else if (node.operation().operands() > 0) {
        uses[index].or(uses[node.left()]);
        uses[index].or(uses[node.right()]);
      }
    }
    return uses;
  }

  private int[] arguments(int[] which) {
    int[] variables = new int[which.length];
    for (int k = 0; k < which.length; k++) {
      variables[k] = graph.argument(which[k]);
    }
    return variables;
  }

  /** Only one factor of a product can be linear. The outer one is, since it carries the units. */
  private BitSet chooseLinear() {
    int[] nesting = new int[residual + 1];
    for (int index = residual; index >= 0; index--) {
      Node node = graph.node(index);
      if (node.operation().operands() > 0) {
        int below = nesting[index] + (isSum(node) ? 1 : 0);
        nesting[node.left()] = Math.max(nesting[node.left()], below);
        nesting[node.right()] = Math.max(nesting[node.right()], below);
      }
    }
    List<Integer> order = new ArrayList<>();
    for (int j = 0; j < parameters; j++) {
      order.add(j);
    }
    order.sort(Comparator.comparingInt(j -> nesting[graph.argument(j)]));
    BitSet chosen = new BitSet();
    for (int j : order) {
      chosen.set(j);
      chosen.set(j, degreeIn(chosen) < CURVED);
    }
    return chosen;
  }

  static boolean isSum(Node node) {
    return node.operation() == Operation.ADD || node.operation() == Operation.SUBTRACT;
  }

  /** 0 if the residual is constant in these parameters, 1 if it is affine, or else CURVED. */
  private int degreeIn(BitSet chosen) {
    int[] degrees = new int[residual + 1];
    for (int index = 0; index <= residual; index++) {
      Node node = graph.node(index);
      if (node.operation().operands() == 0) {
        degrees[index] = node.operation() == Operation.ARGUMENT && chosen.get(node.left()) ? 1 : 0;
        continue;
      }
      int left = degrees[node.left()];
      int right = degrees[node.right()];
      degrees[index] =
          switch (node.operation()) {
            case ADD, SUBTRACT, NEGATE -> Math.max(left, right);
            case MULTIPLY -> Math.min(CURVED, left + right);
            case DIVIDE -> right > 0 ? CURVED : left;
            default -> left + right > 0 ? CURVED : 0;
          };
    }
    return degrees[residual];
  }
}
