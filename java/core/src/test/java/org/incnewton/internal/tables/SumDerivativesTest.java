package org.incnewton.internal.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.formula.SumFormula;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.junit.jupiter.api.Test;

/**
 * Draws formulas at random, each as a text and as plain Java. The compiled gradient and Hessian
 * must match extrapolated differences of the Java, which shares no code with the compiler.
 */
class SumDerivativesTest {
  private static final int[] LEFT = {0, 1, 1};
  private static final int[] RIGHT = {1, 1, 0};
  private static final double[] P = {0.3, -0.7, 1.1};
  private static final double[] Q = {-0.4, 0.9, 0.2};

  /** The unknowns are b, s[0], s[1], w[p] and w[q]. */
  private static final int UNKNOWNS = 5;

  private static final ColumnSet TABLE =
      ColumnSet.EMPTY
          .with("i", new Category(LEFT, List.of("0", "1")), 3)
          .with("j", new Category(RIGHT, List.of("0", "1")), 3)
          .with("p", P, 3)
          .with("q", Q, 3);

  private interface RowFunction {
    double at(double[] x, int row);
  }

  private record Drawn(String text, RowFunction function) {}

  private record Unary(String text, DoubleUnaryOperator function) {}

  private record Binary(String text, DoubleBinaryOperator function) {}

  private static final List<Drawn> LEAVES =
      List.of(
          new Drawn("b", (x, row) -> x[0]),
          new Drawn("s[i]", (x, row) -> x[1 + LEFT[row]]),
          new Drawn("s[j]", (x, row) -> x[1 + RIGHT[row]]),
          new Drawn("dot(w, p, q)", (x, row) -> x[3] * P[row] + x[4] * Q[row]),
          new Drawn("dot(w, q)", (x, row) -> x[4] * Q[row]),
          new Drawn("p", (x, row) -> P[row]),
          new Drawn("0.75", (x, row) -> 0.75));

  /** Each keeps its argument inside the function's domain, and its value moderate. */
  private static final List<Unary> UNARY =
      List.of(
          new Unary("exp(sin(#))", a -> Math.exp(Math.sin(a))),
          new Unary("expm1(cos(#))", a -> Math.expm1(Math.cos(a))),
          new Unary("log(2 + #^2)", a -> Math.log(2 + a * a)),
          new Unary("log10(2 + #^2)", a -> Math.log10(2 + a * a)),
          new Unary("log1p(#^2)", a -> Math.log1p(a * a)),
          new Unary("sqrt(1 + #^2)", a -> Math.sqrt(1 + a * a)),
          new Unary("tan(tanh(#))", a -> Math.tan(Math.tanh(a))),
          new Unary("asin(sin(#) / 2)", a -> Math.asin(Math.sin(a) / 2)),
          new Unary("acos(cos(#) / 2)", a -> Math.acos(Math.cos(a) / 2)),
          new Unary("sinh(atan(#))", a -> Math.sinh(Math.atan(a))),
          new Unary("log(cosh(#))", a -> Math.log(Math.cosh(a))),
          new Unary("abs(sin(#) - 2)", a -> 2 - Math.sin(a)),
          new Unary("-logistic(#)", a -> -1 / (1 + Math.exp(-a))),
          new Unary("log(logistic(#))", a -> -Math.log1p(Math.exp(-a))),
          new Unary("log(1 - logistic(#))", a -> -Math.log1p(Math.exp(a))),
          new Unary("log1pexp(#)", a -> Math.log1p(Math.exp(a))),
          new Unary("normcdf(sin(#))", a -> normal(Math.sin(a))),
          new Unary("log(normcdf(2 * sin(#)))", a -> Math.log(normal(2 * Math.sin(a)))),
          new Unary("log(1 - normcdf(cos(#)))", a -> Math.log(normal(-Math.cos(a)))),
          new Unary("lgamma(2 + sin(#))", a -> logGammaNearTwo(Math.sin(a))));

  private static final List<Binary> BINARY =
      List.of(
          new Binary("# + @", (a, b) -> a + b),
          new Binary("# - @", (a, b) -> a - b),
          new Binary("# * @", (a, b) -> a * b),
          new Binary("# / (2 + cos(@))", (a, b) -> a / (2 + Math.cos(b))),
          new Binary("(2 + sin(#))^sin(@)", (a, b) -> Math.pow(2 + Math.sin(a), Math.sin(b))),
          new Binary("atan2(2 + sin(#), @)", (a, b) -> Math.atan2(2 + Math.sin(a), b)),
          new Binary("max(sin(#) + 3, sin(@))", (a, b) -> Math.sin(a) + 3),
          new Binary("min(sin(#) + 3, sin(@))", (a, b) -> Math.sin(b)));

  /** Φ by its Taylor series. */
  private static double normal(double z) {
    double term = z;
    double sum = z;
    for (int k = 1; k < 60; k++) {
      term *= z * z / (2 * k + 1);
      sum += term;
    }
    return 0.5 + sum * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
  }

  /** log Γ(2 + z) from Euler's integral, by the trapezium rule in log t. */
  private static double logGammaNearTwo(double z) {
    double sum = 0;
    for (int k = -200; k <= 25; k++) {
      sum += Math.exp((2 + z) * k / 5.0 - Math.exp(k / 5.0));
    }
    return Math.log(sum / 5);
  }

  private static Drawn draw(Random random, int depth) {
    if (depth == 0) {
      return LEAVES.get(random.nextInt(LEAVES.size()));
    }
    Drawn a = draw(random, depth - 1);
    int kind = random.nextInt(7);
    if (kind < 3) {
      Unary unary = UNARY.get(random.nextInt(UNARY.size()));
      return new Drawn(
          unary.text.replace("#", "(" + a.text + ")"),
          (x, row) -> unary.function.applyAsDouble(a.function.at(x, row)));
    }
    Drawn b = draw(random, random.nextInt(depth));
    if (kind == 3) {
      // The branch that is not taken is NaN, and must leave no trace.
      return new Drawn(
          "if(q >= 0, (" + a.text + ") * sqrt(q), (" + b.text + ") * log(-q))",
          (x, row) ->
              Q[row] >= 0
                  ? a.function.at(x, row) * Math.sqrt(Q[row])
                  : b.function.at(x, row) * Math.log(-Q[row]));
    }
    Binary binary = BINARY.get(random.nextInt(BINARY.size()));
    return new Drawn(
        binary.text.replace("#", "(" + a.text + ")").replace("@", "(" + b.text + ")"),
        (x, row) -> binary.function.applyAsDouble(a.function.at(x, row), b.function.at(x, row)));
  }

  @Test
  void randomFormulasHaveTheDerivativesOfTheirValues() {
    Random random = new Random(22);
    for (int trial = 0; trial < 150; trial++) {
      Drawn drawn = draw(random, 1 + trial % 4);
      CurveLoss loss = trial % 3 > 0 ? null : trial % 2 == 0 ? CurveLoss.SQUARED : CurveLoss.CAUCHY;
      DoubleUnaryOperator rho =
          r -> loss == null ? r : loss == CurveLoss.SQUARED ? r * r / 2 : 2 * Math.log1p(r * r / 4);
      check(
          "all = 0 * (b + s[i] + dot(w, p, q)); all + " + drawn.text,
          loss,
          x -> IntStream.range(0, 3).mapToDouble(row -> drawn.function.at(x, row)).map(rho).sum(),
          random.doubles(UNKNOWNS, -1, 1).toArray());
    }
  }

  private static void check(
      String text, @Nullable CurveLoss loss, ToDoubleFunction<double[]> sum, double[] x) {
    Part part = new Part(TABLE, SumFormula.parse(text, false), loss, 2);
    Binder binder = new Binder(List.of(part));
    Components components = new BoundPart(part, one -> binder.variable(0, one)).compile(loss, 2);
    SumProblem problem = new SumProblem(UNKNOWNS, List.of(components));
    try (CpuBackend cpu = CpuBackend.open(1);
        SumWorkspace workspace = cpu.open(problem).orElseThrow()) {
      double[] gradient = new double[UNKNOWNS];
      double value = workspace.evaluate(0, 3, x, Order.EXACT, gradient);
      double size = 1 + Math.abs(value);
      assertThat(value).as(text).isCloseTo(sum.applyAsDouble(x), within(1e-13 * size));
      SumPattern pattern = new SumPattern(problem);
      double[] entries = new double[pattern.entries()];
      workspace.assemble(pattern, 1, entries);
      double[][] upper = pattern.toDense(entries, new double[UNKNOWNS][UNKNOWNS]);
      for (int i = 0; i < UNKNOWNS; i++) {
        ToDoubleFunction<double[]> slope = derivative(sum, i);
        assertThat(gradient[i]).as(text).isCloseTo(slope.applyAsDouble(x), within(1e-8 * size));
        double[] unit = new double[UNKNOWNS];
        double[] column = new double[UNKNOWNS];
        unit[i] = 1;
        workspace.multiply(unit, column);
        for (int j = i; j < UNKNOWNS; j++) {
          double second = derivative(slope, j).applyAsDouble(x);
          assertThat(upper[i][j]).as(text).isCloseTo(second, within(1e-7 * size));
          assertThat(column[j]).as(text).isCloseTo(second, within(1e-7 * size));
        }
      }
    }
  }

  /** The central difference of fourth order. */
  private static ToDoubleFunction<double[]> derivative(ToDoubleFunction<double[]> f, int j) {
    double step = 1e-3;
    return x -> {
      DoubleUnaryOperator along =
          change -> {
            double[] moved = x.clone();
            moved[j] += change;
            return f.applyAsDouble(moved);
          };
      double near = along.applyAsDouble(step) - along.applyAsDouble(-step);
      double far = along.applyAsDouble(2 * step) - along.applyAsDouble(-2 * step);
      return (8 * near - far) / (12 * step);
    };
  }
}
