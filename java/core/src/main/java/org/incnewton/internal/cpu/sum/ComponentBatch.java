package org.incnewton.internal.cpu.sum;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Compiled;
import org.incnewton.internal.spi.Components.Hosted;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.Variable;

/** One thread's passes over a part. A batch is held by variable, so every loop is long. */
final class ComponentBatch {
  private static final int MOST_COMPONENTS = 512;

  /** A batch has about this many numbers at most, so that it stays in the second-level cache. */
  private static final int MOST_NUMBERS = 1 << 15;

  private final Block block;
  private final Components part;
  private final RowKernels kernels;
  private final int capacity;
  private final int width;
  private final VariableBatch variables;
  private final Map<Program, BatchEvaluator> evaluators = new IdentityHashMap<>();
  private final double[][] inputs;
  private final double[][] outputs;
  private final double[][] products;
  private final double[] weights;

  ComponentBatch(Block block, RowKernels kernels) {
    this.block = block;
    this.kernels = kernels;
    part = block.part;
    width = part.variables().size();
    int widest = part.outputs();
    for (Variable variable : part.variables()) {
      if (variable.isDenseDot()) {
        widest = Math.max(widest, variable.size());
      }
    }
    capacity = Math.max(4, Math.min(MOST_COMPONENTS, MOST_NUMBERS / widest & -8));
    variables = new VariableBatch(part.variables(), capacity, kernels);
    inputs = new double[width][capacity];
    products = new double[width][capacity];
    outputs = new double[part.outputs()][part.function() instanceof Hosted ? capacity : 0];
    weights = new double[capacity];
  }

  /**
   * Sums some components, adds their gradient, and keeps their second derivatives.
   *
   * @param sums where the block is summed, the second derivatives are added to these instead
   */
  double evaluate(int from, int to, double[] point, Order order, double[] gradient, double[] sums) {
    if (part.function() instanceof Compiled compiled) {
      Program program = compiled.program(order);
      evaluator(program).setUniforms(program.uniforms(part.arguments(point)), capacity);
    }
    double value = 0;
    for (int first = from; first < to; first += capacity) {
      int count = Math.min(capacity, to - first);
      variables.select(first, count);
      if (!compute(first, count, point, order)) {
        dropUnusableSeconds(count);
      }
      value += variables.sum(outputs[0]);
      for (int v = 0; v < width; v++) {
        variables.scatter(v, outputs[1 + v], gradient);
      }
      for (int pair = 0; pair < block.seconds.length; pair++) {
        double[] seconds = outputs[part.outputOf(pair)];
        if (block.summed) {
          sums[pair] += variables.sum(seconds);
        } else {
          System.arraycopy(seconds, 0, block.seconds[pair], first, count);
        }
      }
    }
    return value;
  }

  private BatchEvaluator evaluator(Program program) {
    BatchEvaluator evaluator = evaluators.get(program);
    if (evaluator == null) {
      evaluator = new BatchEvaluator(program, capacity);
      evaluator.useLog1p(kernels::log1p, capacity);
      evaluators.put(program, evaluator);
    }
    return evaluator;
  }

  /** Fills the outputs, and says whether they are surely all finite. */
  private boolean compute(int first, int count, double[] point, Order order) {
    if (!(part.function() instanceof Compiled compiled)) {
      for (int v = 0; v < width; v++) {
        variables.gather(v, point, inputs[v]);
      }
      ((Hosted) part.function()).evaluate(first, count, order, inputs, outputs);
      return areOutputsFinite(count);
    }
    BatchEvaluator evaluator = evaluator(compiled.program(order));
    for (int v = 0; v < width; v++) {
      if (!(part.variables().get(v) instanceof Variable.Shared)) {
        variables.gather(v, point, evaluator.input(v));
      }
    }
    for (int c = 0; c < compiled.columns().length; c++) {
      System.arraycopy(compiled.columns()[c], first, evaluator.input(width + c), 0, count);
    }
    Arrays.setAll(outputs, evaluator::output);
    evaluator.runQuickly(count, kernels::exp);
    if (areOutputsFinite(count)) {
      return true;
    }
    evaluator.run(count, kernels::exp);
    return false;
  }

  private boolean areOutputsFinite(int count) {
    Arrays.fill(weights, 0);
    for (double[] output : outputs) {
      add(output, weights, count);
    }
    return Double.isFinite(variables.sum(weights));
  }

  private static void add(double[] terms, double[] sums, int count) {
    for (int i = 0; i < count; i++) {
      sums[i] += terms[i];
    }
  }

  /** A program's outputs may share an array, so each is changed in a copy. */
  private void dropUnusableSeconds(int count) {
    for (int output = part.outputOf(0); output < outputs.length; output++) {
      double[] usable = outputs[output].clone();
      for (int i = 0; i < count; i++) {
        usable[i] = Double.isFinite(usable[i]) ? usable[i] : 0;
      }
      outputs[output] = usable;
    }
  }

  /** Adds the product of some components' Hessian and a vector. */
  void multiply(int from, int to, double[] vector, double[] product) {
    for (int first = from; first < to; first += capacity) {
      int count = Math.min(capacity, to - first);
      variables.select(first, count);
      for (int v = 0; v < width; v++) {
        variables.gather(v, vector, inputs[v]);
        Arrays.fill(products[v], 0);
      }
      for (int k = 0; k < block.seconds.length; k++) {
        Pair pair = part.pairs().get(k);
        System.arraycopy(block.seconds[k], first, weights, 0, count);
        addProduct(weights, inputs[pair.second()], products[pair.first()], count);
        if (pair.first() != pair.second()) {
          addProduct(weights, inputs[pair.first()], products[pair.second()], count);
        }
      }
      for (int v = 0; v < width; v++) {
        variables.scatter(v, products[v], product);
      }
    }
  }

  private static void addProduct(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] += a[i] * b[i];
    }
  }

  /** Adds the diagonal of some components' Hessian. */
  void addDiagonal(int from, int to, double[] diagonal) {
    for (int k = 0; k < block.seconds.length; k++) {
      Pair pair = part.pairs().get(k);
      Variable a = part.variables().get(pair.first());
      Variable b = part.variables().get(pair.second());
      boolean same = pair.first() == pair.second();
      if (!same && (a instanceof Variable.Dot || b instanceof Variable.Dot)) {
        continue;
      }
      VariableRow left = new VariableRow(a);
      VariableRow right = new VariableRow(b);
      for (int i = from; i < to; i++) {
        int entries = left.read(i);
        double weight = block.seconds[k][i];
        if (!same) {
          right.read(i);
          weight *= a.unknown(left.indices[0]) == b.unknown(right.indices[0]) ? 2 : 0;
        }
        for (int e = 0; e < entries; e++) {
          diagonal[a.unknown(left.indices[e])] += weight * left.values[e] * left.values[e];
        }
      }
    }
  }
}
