package org.incnewton.internal.cuda.rows;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.formula.Program.Instruction;
import org.incnewton.internal.spi.Components;

/**
 * CUDA source for formulas. It is written from a {@link Program}, which holds only operations and
 * numbers, so nothing that a user typed can reach the compiler.
 */
public final class FormulaSource {
  private static final String INCLUDES = "#pragma once\n#include \"formula.cuh\"\n";
  private static final String INLINE = "__device__ __forceinline__ ";

  private FormulaSource() {}

  /** curve.cu with a curve and a loss in place of curve_model.cuh. */
  public static KernelSource curve(Program curve, Program loss) {
    String model =
        INCLUDES
            + ("constexpr int kParameters = " + (curve.outputs() - 1) + ";\n")
            + ("constexpr int kInputs = " + curve.inputs() + ";\n")
            + function("curveRow", curve)
            + function("lossRow", loss);
    return KernelSource.file("curve.cu").with("curve_model.cuh", model);
  }

  /** sum_components.cu with the components' formula in place of sum_model.cuh. */
  public static KernelSource sum(Components part, Components.Order order) {
    Program program = ((Components.Compiled) part.function()).program(order);
    String model =
        INCLUDES
            + ("constexpr int kVariables = " + part.variables().size() + ";\n")
            + ("constexpr int kInputs = " + program.inputs() + ";\n")
            + ("constexpr int kOutputs = " + program.outputs() + ";\n")
            + function("component", program);
    return KernelSource.file("sum_components.cu").with("sum_model.cuh", model);
  }

  /** A pass with a user's loss in place of loss.cuh. */
  public static KernelSource loss(FormulaLoss loss, KernelSource pass) {
    String constants =
        Arrays.stream(loss.constants())
            .mapToObj(FormulaSource::exact)
            .collect(Collectors.joining(", "));
    String text =
        INCLUDES
            + "#include \"loss_terms.cuh\"\n"
            + function("userLoss", loss.program())
            + (INLINE + "LossTerms rowLoss(int, double, double y, double eta) {\n")
            + ("  double in[] = {eta, y}, uniform[] = {" + constants + "}, out[3];\n")
            + "  userLoss(in, uniform, out);\n"
            + "  return {out[0], out[1], out[2]};\n}\n";
    return pass.with("loss.cuh", text);
  }

  private static String exact(double value) {
    return "__longlong_as_double(0x" + Long.toHexString(Double.doubleToLongBits(value)) + "LL)";
  }

  private static String function(String name, Program program) {
    StringBuilder text = new StringBuilder(INLINE + "void " + name);
    text.append("(const double* in, const double* uniform, double* out) {\n");
    for (int k = program.inputs() + program.uniformCount(); k < program.registers(); k++) {
      text.append("  double " + register(program, k) + ";\n");
    }
    for (Instruction instruction : program.instructions()) {
      String target = register(program, instruction.target());
      text.append("  " + target + " = " + expression(program, instruction) + ";\n");
    }
    for (int k = 0; k < program.outputs(); k++) {
      text.append("  out[" + k + "] = " + register(program, program.outputRegister(k)) + ";\n");
    }
    return text.append("}\n").toString();
  }

  private static String register(Program program, int index) {
    int uniform = index - program.inputs();
    if (uniform < 0) {
      return "in[" + index + "]";
    }
    return uniform < program.uniformCount() ? "uniform[" + uniform + "]" : "r" + index;
  }

  private static String expression(Program program, Instruction instruction) {
    String a = register(program, instruction.left());
    String b = register(program, instruction.right());
    return switch (instruction.operation()) {
      case NUMBER, ARGUMENT, INPUT -> throw new IllegalStateException(instruction.toString());
      case ADD -> a + " + " + b;
      case SUBTRACT -> a + " - " + b;
      case MULTIPLY -> a + " * " + b;
      case DIVIDE -> a + " / " + b;
      case GREATER -> a + " > " + b + " ? 1.0 : 0.0";
      case CHAIN -> "chain(" + a + ", " + b + ")";
      case POWER -> "pow(" + a + ", " + b + ")";
      case MIN -> "lesser(" + a + ", " + b + ")";
      case MAX -> "larger(" + a + ", " + b + ")";
      case SOFTPLUS -> "softplus(" + a + ")";
      case LOG_COSH -> "logCosh(" + a + ")";
      case ATAN2 -> "atan2(" + a + ", " + b + ")";
      case WHERE -> a + " != 0 ? " + b + " : 0.0";
      case LGAMMA -> "logGamma(" + a + ")";
      case DIGAMMA -> "digamma(" + a + ")";
      case TRIGAMMA -> "trigamma(" + a + ")";
      case NORMCDF -> "normalDistribution(" + a + ")";
      case LOG_NORMCDF -> "logNormalDistribution(" + a + ")";
      case NEGATE -> "-" + a;
      case ABS -> "fabs(" + a + ")";
      case SQRT, EXP, EXPM1, LOG, LOG1P, LOG10, SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH ->
          instruction.operation().name().toLowerCase(Locale.ROOT) + "(" + a + ")";
    };
  }
}
