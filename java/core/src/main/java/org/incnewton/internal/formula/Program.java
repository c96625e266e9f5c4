package org.incnewton.internal.formula;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.incnewton.internal.formula.Graph.Node;

/**
 * Straight-line code that takes a row's inputs to its outputs. Each back end runs it in its own
 * way. It holds operations and register numbers, and nothing of the text that it came from.
 *
 * <p>The registers are the inputs, then the {@link #uniforms}, then working space. Whatever is the
 * same for all rows is a uniform, which the host computes once a pass.
 */
public final class Program {
  /** target = operation(left, right). With one operand, right is left. */
  public record Instruction(Operation operation, int target, int left, int right) {}

  private final Node[] nodes;
  private final int inputs;
  private final int[] lastUse;
  private final int[] uniformNodes;
  private final List<Instruction> instructions = new ArrayList<>();
  private final int[] outputRegisters;
  private int registers;

  /** Compiles the given nodes, and only what they need. */
  public Program(Graph graph, int inputs, int... outputs) {
    this.inputs = inputs;
    nodes = new Node[graph.size()];
    Arrays.setAll(nodes, graph::node);
    lastUse = lastUses(nodes, outputs);
    uniformNodes = findUniforms(outputs);
    int[] registerOf = allocate();
    outputRegisters = Arrays.stream(outputs).map(output -> registerOf[output]).toArray();
  }

  /** For each node the last one that reads it, or 0 if none does. Outputs are read for ever. */
  private static int[] lastUses(Node[] nodes, int[] outputs) {
    int[] lastUse = new int[nodes.length];
    for (int output : outputs) {
      lastUse[output] = Integer.MAX_VALUE;
    }
    for (int index = nodes.length - 1; index >= 0; index--) {
      Node node = nodes[index];
      if (lastUse[index] > 0 && node.operation().operands() > 0) {
        lastUse[node.left()] = Math.max(lastUse[node.left()], index);
        lastUse[node.right()] = Math.max(lastUse[node.right()], index);
      }
    }
    return lastUse;
  }

  private int[] findUniforms(int[] outputs) {
    int[] read = Arrays.copyOf(outputs, outputs.length + 2 * nodes.length);
    int count = outputs.length;
    for (int index = 0; index < nodes.length; index++) {
      if (isInstruction(index)) {
        read[count++] = nodes[index].left();
        read[count++] = nodes[index].right();
      }
    }
    return Arrays.stream(read, 0, count).filter(node -> !nodes[node].varies()).distinct().toArray();
  }

  private boolean isInstruction(int index) {
    return lastUse[index] > 0 && nodes[index].varies() && nodes[index].operation().operands() > 0;
  }

  /** Reuses a register once its value is dead, so that a batch stays in the cache. */
  private int[] allocate() {
    int[] registerOf = new int[nodes.length];
    registers = inputs;
    for (int node : uniformNodes) {
      registerOf[node] = registers++;
    }
    Deque<Integer> free = new ArrayDeque<>();
    for (int index = 0; index < nodes.length; index++) {
      Node node = nodes[index];
      if (node.operation() == Operation.INPUT) {
        registerOf[index] = node.left();
      } else if (isInstruction(index)) {
        if (lastUse[node.left()] == index && isInstruction(node.left())) {
          free.push(registerOf[node.left()]);
        }
        if (lastUse[node.right()] == index
            && isInstruction(node.right())
            && node.right() != node.left()) {
          free.push(registerOf[node.right()]);
        }
        registerOf[index] = free.isEmpty() ? registers++ : free.pop();
        instructions.add(
            new Instruction(
                node.operation(),
                registerOf[index],
                registerOf[node.left()],
                registerOf[node.right()]));
      }
    }
    return registerOf;
  }

  public int inputs() {
    return inputs;
  }

  public int uniformCount() {
    return uniformNodes.length;
  }

  public int registers() {
    return registers;
  }

  public List<Instruction> instructions() {
    return List.copyOf(instructions);
  }

  public int outputs() {
    return outputRegisters.length;
  }

  /** Where an output is left. Outputs may share a register, which may be an input or a uniform. */
  public int outputRegister(int output) {
    return outputRegisters[output];
  }

  /** The values of the uniform registers for these arguments. */
  public double[] uniforms(double[] arguments) {
    double[] values = new double[nodes.length];
    for (int index = 0; index < nodes.length; index++) {
      Node node = nodes[index];
      if (lastUse[index] > 0 && !node.varies()) {
        values[index] =
            switch (node.operation()) {
              case NUMBER -> node.number();
              case ARGUMENT -> arguments[node.left()];
              default -> node.operation().apply(values[node.left()], values[node.right()]);
            };
      }
    }
    double[] uniforms = new double[uniformNodes.length];
    for (int k = 0; k < uniforms.length; k++) {
      uniforms[k] = values[uniformNodes[k]];
    }
    return uniforms;
  }
}
