package org.incnewton.internal.formula;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.Program.Instruction;

/**
 * Runs a {@link Program} on the host, for one thread, each instruction over a whole batch of rows.
 * The cost of interpreting is so shared by hundreds of rows, and each loop is simple enough for the
 * JIT compiler to vectorise.
 */
public final class BatchEvaluator {
  private static final int BATCH = 512;

  private final Program program;
  private final Instruction[] instructions;
  private final double[][] registers;
  private @Nullable ObjIntConsumer<double[]> log1p;
  private double[] scratch = {};

  /** Makes room for batches of up to {@code capacity} rows. */
  public BatchEvaluator(Program program, int capacity) {
    this.program = program;
    instructions = program.instructions().toArray(new Instruction[0]);
    registers = new double[program.registers()][capacity];
  }

  /** A program's first output at {@code count} rows, of which the i-th is {@code row(i)}. */
  public static double[] values(
      Program program, double[] arguments, double[][] inputs, int count, IntUnaryOperator row) {
    BatchEvaluator evaluator = new BatchEvaluator(program, BATCH);
    evaluator.setUniforms(program.uniforms(arguments), BATCH);
    double[] values = new double[count];
    for (int first = 0; first < count; first += BATCH) {
      int size = Math.min(BATCH, count - first);
      for (int k = 0; k < inputs.length; k++) {
        for (int i = 0; i < size; i++) {
          evaluator.input(k)[i] = inputs[k][row.applyAsInt(first + i)];
        }
      }
      evaluator.run(size);
      System.arraycopy(evaluator.output(0), 0, values, first, size);
    }
    return values;
  }

  /** Has softplus use a back end's log1p, which works in place on values from 0 to 1. */
  public void useLog1p(ObjIntConsumer<double[]> function, int capacity) {
    log1p = function;
    scratch = new double[capacity];
  }

  /** Sets the {@link Program#uniforms} for batches of up to {@code count} rows. */
  public void setUniforms(double[] uniforms, int count) {
    for (int k = 0; k < uniforms.length; k++) {
      Arrays.fill(registers[program.inputs() + k], 0, count, uniforms[k]);
    }
  }

  /** The array that the caller fills with an input. Running leaves it unchanged. */
  public double[] input(int index) {
    return registers[index];
  }

  /** The array that holds an output after a run, to be read only. */
  public double[] output(int index) {
    return registers[program.outputRegister(index)];
  }

  /** Computes the outputs of the first {@code count} rows. */
  public void run(int count) {
    run(count, (values, length) -> each(Operation.EXP, values, values, values, length));
  }

  /** The same with a back end's exp, which replaces that many leading values v by eᵛ. */
  public void run(int count, ObjIntConsumer<double[]> exp) {
    execute(count, exp, true);
  }

  /**
   * Like {@link #run}, with {@link Operation#CHAIN} as a plain product, which vectorises. It can
   * give NaN where {@code run} gives a number, so a caller that sees one tries that.
   */
  public void runQuickly(int count, ObjIntConsumer<double[]> exp) {
    execute(count, exp, false);
  }

  private void execute(int count, ObjIntConsumer<double[]> exp, boolean careful) {
    for (Instruction instruction : instructions) {
      double[] a = registers[instruction.left()];
      double[] b = registers[instruction.right()];
      double[] target = registers[instruction.target()];
      Operation operation = instruction.operation();
      switch (operation == Operation.CHAIN && !careful ? Operation.MULTIPLY : operation) {
        case ADD -> add(a, b, target, count);
        case SUBTRACT -> subtract(a, b, target, count);
        case MULTIPLY -> multiply(a, b, target, count);
        case DIVIDE -> divide(a, b, target, count);
        case MAX -> max(a, b, target, count);
        case GREATER -> greater(a, b, target, count);
        case ABS -> abs(a, target, count);
        case LOG -> log(a, target, count);
        case NEGATE -> negate(a, target, count);
        case SQRT -> sqrt(a, target, count);
        case SIN -> sin(a, target, count);
        case COS -> cos(a, target, count);
        case SOFTPLUS -> softplus(a, target, count, exp);
        case EXP -> {
          System.arraycopy(a, 0, target, 0, count);
          exp.accept(target, count);
        }
        default -> each(operation, a, b, target, count);
      }
    }
  }

  private void softplus(double[] a, double[] target, int count, ObjIntConsumer<double[]> exp) {
    if (log1p == null) {
      each(Operation.SOFTPLUS, a, a, target, count);
      return;
    }
    abs(a, scratch, count);
    negate(scratch, scratch, count);
    exp.accept(scratch, count);
    log1p.accept(scratch, count);
    addPositivePart(a, scratch, target, count);
  }

  // One loop to a method: each is compiled early, and on its own.

  private static void add(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = a[i] + b[i];
    }
  }

  private static void subtract(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = a[i] - b[i];
    }
  }

  private static void multiply(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = a[i] * b[i];
    }
  }

  private static void divide(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = a[i] / b[i];
    }
  }

  private static void max(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = Math.max(a[i], b[i]);
    }
  }

  private static void greater(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = a[i] > b[i] ? 1 : 0;
    }
  }

  private static void abs(double[] a, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = Math.abs(a[i]);
    }
  }

  private static void log(double[] a, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = Math.log(a[i]);
    }
  }

  private static void negate(double[] a, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = -a[i];
    }
  }

  private static void sqrt(double[] a, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = Math.sqrt(a[i]);
    }
  }

  private static void addPositivePart(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = Math.max(a[i], 0) + b[i];
    }
  }

  private static void sin(double[] a, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = Math.sin(a[i]);
    }
  }

  private static void cos(double[] a, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = Math.cos(a[i]);
    }
  }

  private static void each(
      Operation operation, double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = operation.apply(a[i], b[i]);
    }
  }
}
