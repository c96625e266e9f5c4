package org.incnewton.internal.spi;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.incnewton.internal.formula.Program;

/**
 * Components of one form, φ(z₁, …, z_k), such as a formula over the rows of a table.
 *
 * <p>Each has these outputs, in order: its value, its k slopes, and a second derivative for each of
 * the pairs. Two variables of a component may read the same unknown.
 *
 * @param pairs the entries of the k × k Hessian's upper triangle that can be other than 0
 */
public record Components(int count, List<Variable> variables, List<Pair> pairs, Function function) {
  /** The places of two variables, with {@code first} at most {@code second}. */
  public record Pair(int first, int second) {
    /** The whole upper triangle for k variables, row by row. */
    public static List<Pair> all(int k) {
      List<Pair> pairs = new ArrayList<>();
      for (int first = 0; first < k; first++) {
        for (int second = first; second < k; second++) {
          pairs.add(new Pair(first, second));
        }
      }
      return pairs;
    }
  }

  /** Which second derivatives are wanted. All three are the same unless φ is a sum of squares. */
  public enum Order {
    EXACT,
    /** Σ (ρ′ / r) J Jᵀ over the residuals r, which is never indefinite. */
    GAUSS_NEWTON,
    /** Σ J Jᵀ, whatever the loss ρ. Standard errors need it. */
    UNWEIGHTED
  }

  /** What computes the outputs. */
  public sealed interface Function {}

  /**
   * A formula. Input v of a program is variable v, unless that is {@link Variable.Shared}: then it
   * is the program's argument v, and the input is unused. Input k + c is column c.
   *
   * @param programs by order. One that is absent is the exact one, and equal ones are one object
   */
  public record Compiled(Map<Order, Program> programs, double[][] columns) implements Function {
    public Program program(Order order) {
      return Objects.requireNonNull(
          programs.get(programs.containsKey(order) ? order : Order.EXACT));
    }
  }

  /** Java code, which runs on the host whatever the back end. */
  public non-sealed interface Hosted extends Function {
    /** Whether several threads may call {@link #evaluate} at once. */
    boolean parallel();

    /**
     * Overwrites outputs[o][i] for component {@code first + i}, whose variables are inputs[v][i],
     * for each i below {@code count}. An exception passes through to the solver's caller.
     */
    void evaluate(int first, int count, Order order, double[][] inputs, double[][] outputs);
  }

  public int outputs() {
    return 1 + variables.size() + pairs.size();
  }

  /** The output that holds a pair's second derivative. */
  public int outputOf(int pair) {
    return 1 + variables.size() + pair;
  }

  /** The arguments of a {@link Compiled} program at a point. */
  public double[] arguments(double[] point) {
    double[] arguments = new double[variables.size()];
    for (int v = 0; v < arguments.length; v++) {
      if (variables.get(v) instanceof Variable.Shared shared) {
        arguments[v] = point[shared.unknown()];
      }
    }
    return arguments;
  }

  /** Roughly how many numbers are read or written to evaluate one component. */
  public double work() {
    double work = outputs() + variables.stream().mapToDouble(Variable::usualEntries).sum();
    return function instanceof Compiled compiled
        ? work + compiled.program(Order.EXACT).instructions().size() / 4.0
        : 4 * work;
  }

  /** Whether every variable is {@link Variable.Shared}. */
  public boolean sharesAll() {
    return variables.stream().allMatch(Variable.Shared.class::isInstance);
  }

  public boolean hasDots() {
    return variables.stream().anyMatch(Variable.Dot.class::isInstance);
  }
}
