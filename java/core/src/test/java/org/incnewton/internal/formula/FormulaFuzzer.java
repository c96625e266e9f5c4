package org.incnewton.internal.formula;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.incnewton.InvalidInputException;

/** A Jazzer target: any text is refused in one line, or compiles and agrees with itself. */
public final class FormulaFuzzer {
  private FormulaFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    check(new String(input, StandardCharsets.UTF_8));
  }

  /** Returns whether the text was a formula. */
  static boolean check(String text) {
    Formula formula;
    try {
      formula = Formula.parse(text);
    } catch (InvalidInputException refusal) {
      String message = refusal.getMessage();
      if (message.lines().count() != 1 || !message.contains("formula")) {
        throw new AssertionError("not a one-line refusal: " + message, refusal);
      }
      return false;
    }
    // The names as arguments run on the scalar path; as inputs, on the batch path and its
    // registers.
    double[] uniform = run(formula, false);
    double[] varying = run(formula, true);
    for (int k = 0; k < uniform.length; k++) {
      if (Double.compare(uniform[k], varying[k]) != 0) {
        throw new AssertionError("output " + k + ": " + uniform[k] + " and " + varying[k]);
      }
    }
    return true;
  }

  private static double[] run(Formula formula, boolean asInputs) {
    Graph graph = new Graph();
    Map<String, Integer> meanings = new HashMap<>();
    int[] variables = new int[formula.names().size()];
    double[] values = new double[variables.length];
    for (String name : formula.names()) {
      int index = meanings.size();
      variables[index] = asInputs ? graph.input(index) : graph.argument(index);
      values[index] = 0.75 * index + 0.5;
      meanings.put(name, variables[index]);
    }
    int value = formula.build(graph, meanings, "known");
    int[] outputs = new int[variables.length + 1];
    System.arraycopy(Differentiator.of(graph, value, variables), 0, outputs, 1, variables.length);
    outputs[0] = value;
    Program program = new Program(graph, variables.length, outputs);
    BatchEvaluator evaluator = new BatchEvaluator(program, 1);
    evaluator.setUniforms(program.uniforms(values), 1);
    for (int index = 0; index < values.length; index++) {
      evaluator.input(index)[0] = values[index];
    }
    evaluator.run(1);
    double[] results = new double[outputs.length];
    for (int k = 0; k < results.length; k++) {
      results[k] = evaluator.output(k)[0];
    }
    return results;
  }
}
