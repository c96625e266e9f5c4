package org.incnewton.internal.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Map;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.incnewton.InvalidInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class FormulaTest {
  /** The value, and the first and second derivatives in b. */
  private static double[] evaluate(String text, double b, double x) {
    Graph graph = new Graph();
    int parameter = graph.argument(0);
    int value = Formula.parse(text).build(graph, Map.of("b", parameter, "x", graph.input(0)), "");
    int first = Differentiator.of(graph, value, parameter)[0];
    Program program =
        new Program(graph, 1, value, first, Differentiator.of(graph, first, parameter)[0]);
    BatchEvaluator evaluator = new BatchEvaluator(program, 1);
    evaluator.setUniforms(program.uniforms(new double[] {b}), 1);
    evaluator.input(0)[0] = x;
    evaluator.run(1);
    return new double[] {evaluator.output(0)[0], evaluator.output(1)[0], evaluator.output(2)[0]};
  }

  private static Arguments meaning(String text, DoubleBinaryOperator java) {
    return arguments(text, java);
  }

  static Stream<Arguments> meanings() {
    return Stream.of(
        meaning("b - x - 2 + b*x/3/b", (b, x) -> b - x - 2 + b * x / 3 / b),
        meaning("x/b + b/x - b*b + (b-b)", (b, x) -> x / b + b / x - b * b),
        meaning("-b^2 + 2**-b", (b, x) -> -(b * b) + Math.pow(2, -b)),
        meaning("x^b^2", (b, x) -> Math.pow(x, b * b)),
        meaning("(b+x)^(b*x) + b^b", (b, x) -> Math.pow(b + x, b * x) + Math.pow(b, b)),
        meaning("(b+x)^-7 + (b*x)^0", (b, x) -> Math.pow(b + x, -7) + 1),
        meaning("(b*x)^.5 + (b+x)^1.5", (b, x) -> Math.sqrt(b * x) + Math.pow(b + x, 1.5)),
        meaning("(b-x)^17", (b, x) -> Math.pow(b - x, 17)),
        meaning("exp[-b*x] * expm1(b)", (b, x) -> Math.exp(-b * x) * Math.expm1(b)),
        meaning("log(b*x) * ln(b)", (b, x) -> Math.log(b * x) * Math.log(b)),
        meaning("log1p(b*x) + log10(b+x)", (b, x) -> Math.log1p(b * x) + Math.log10(b + x)),
        meaning("sin(pi*b) * cos(b*x)", (b, x) -> Math.sin(Math.PI * b) * Math.cos(b * x)),
        meaning("tan(b*x) + arctan(x/b)", (b, x) -> Math.tan(b * x) + Math.atan(x / b)),
        meaning("asin(b*x) * arccos(b)", (b, x) -> Math.asin(b * x) * Math.acos(b)),
        meaning("sinh(b*x) / cosh(b)", (b, x) -> Math.sinh(b * x) / Math.cosh(b)),
        meaning("tanh(b*x) + sqrt(b+x)", (b, x) -> Math.tanh(b * x) + Math.sqrt(b + x)),
        meaning(
            "log(cosh(b*x)) + log(cosh(3*b))",
            (b, x) -> Math.log(Math.cosh(b * x) * Math.cosh(3 * b))),
        meaning(
            "log(1+exp(b)) - log(exp(-b*x)+1)",
            (b, x) -> Math.log((1 + Math.exp(b)) / (1 + Math.exp(-b * x)))),
        meaning("abs(b-x)^3 + abs(b)", (b, x) -> Math.pow(x - b, 3) + b),
        meaning("min(b^2, x) + 3*min(x, b^3)", (b, x) -> b * b + 3 * b * b * b),
        meaning("max(b, x*b) + max(2*x*b, b)", (b, x) -> 3 * x * b),
        meaning("\t1.5e-1 × `b`\u00a0− +2.E+1·x\n", (b, x) -> 0.15 * b - 20 * x));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("meanings")
  void agreesWithJavaAndItsDifferences(String text, DoubleBinaryOperator java) {
    double[] found = evaluate(text, 0.4, 1.3);
    DoubleUnaryOperator value = b -> java.applyAsDouble(b, 1.3);
    assertThat(found[0]).isCloseTo(value.applyAsDouble(0.4), within(1e-14));
    assertThat(found[1]).isCloseTo(slope(value).applyAsDouble(0.4), within(1e-8));
    assertThat(found[2]).isCloseTo(slope(slope(value)).applyAsDouble(0.4), within(1e-6));
  }

  private static DoubleUnaryOperator slope(DoubleUnaryOperator f) {
    double h = 3e-4;
    return b ->
        (8 * (f.applyAsDouble(b + h) - f.applyAsDouble(b - h))
                - (f.applyAsDouble(b + 2 * h) - f.applyAsDouble(b - 2 * h)))
            / (12 * h);
  }

  @ParameterizedTest
  @CsvSource({
    "x^b, 0",
    "sqrt(b*x), 0",
    "1/(1+(x/b)^0.7), 0",
    "1/(1+exp(-b*log(x))), 0",
    "1/(1+exp(b*x)), 5000"
  })
  void aCurveThatIsFlatInTheLimitHasZeroSlope(String text, double x) {
    assertThat(evaluate(text, 0.4, x)[1]).isCloseTo(0, within(0.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ""          | position 1 (>>>): expected a number, a name or '(' but found the end
          b * * x     | position 5 (b * >>>* x): expected a number
          2x          | position 2 (2>>>x): expected an operator but found 'x'
          b*(1-exp(x) | position 3 (b*>>>(1-exp(x)): this bracket is never closed
          exp[x)      | position 6 (exp[x>>>)): expected an operator or ']'
          b(1-x)      | position 1 (>>>b(1-x)): 'b' is not a function
          max(x)      | position 6 (max(x>>>)): expected ',' and a second argument
          exp(x, b)   | position 6 (exp(x>>>, b)): expected an operator or ')'
          y = b*x     | position 3 (y >>>= b*x): expected an operator but found '='; give the right
          1e999*x     | position 1 (>>>1e999*x): the number is too large
          b*`x        | position 3 (b*>>>`x): this quote is never closed
          𝛽 + ;       | position 5 (𝛽 + >>>;): expected a number
          b * z       | position 5 (b * >>>z): 'z' is not
          """)
  void anErrorPointsAtItsPosition(String text, String message) {
    assertThatThrownBy(() -> evaluate(text, 1, 1))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void theLogarithmsOfUsualLossesNeitherOverflowNorCancel() {
    assertThat(evaluate("log(1 + exp(b))", 5000, 0)).containsExactly(5000, 1, 0);
    assertThat(evaluate("log1p(exp(b))", 0, 0))
        .containsExactly(new double[] {Math.log(2), 0.5, 0.25}, within(1e-16));
    assertThat(evaluate("log(cosh(b))", -5000, 0)).containsExactly(5000 - Math.log(2), -1, 0);
    assertThat(evaluate("log(cosh(b))", 1e-10, 0)[0]).isCloseTo(5e-21, within(1e-35));
  }

  @Test
  void namesMayBeQuotedOrSpeltLikeFunctions() {
    assertThat(Formula.parse("`dose (mg)` * exp + β_1.x / `pi` + pi * exp").names())
        .containsExactly("dose (mg)", "exp", "β_1.x", "pi");
  }

  @Test
  void limitsAreExact() {
    assertThat(evaluate("(".repeat(100) + "x" + ")".repeat(100), 1, 7)[0]).isEqualTo(7);
    assertThat(evaluate("b*x" + "+b*x".repeat(2499) + " ", 2, 3)).containsExactly(15000, 7500, 0);
    for (String opener : new String[] {"(", "-", "x^", "exp("}) {
      assertThatThrownBy(() -> Formula.parse(opener.repeat(101) + "x"))
          .hasMessageContaining("nests more than 100 deep");
    }
    assertThatThrownBy(() -> Formula.parse("x" + " ".repeat(10_000)))
        .hasMessage("the formula has 10001 characters; the limit is 10000");
  }

  @Test
  void randomTextIsRefusedOrRuns() {
    String[] pieces = "a b c 2 .5 0 + - * / ^ ( ) ) exp( log( max( , sqrt( ` e \n".split(" ");
    Random random = new Random(1);
    int formulas = 0;
    for (int trial = 0; trial < 10_000; trial++) {
      StringBuilder text = new StringBuilder();
      random.ints(1 + trial % 9, 0, pieces.length).forEach(piece -> text.append(pieces[piece]));
      formulas += FormulaFuzzer.check(text.toString()) ? 1 : 0;
    }
    assertThat(formulas).isBetween(300, 9_000);
  }
}
