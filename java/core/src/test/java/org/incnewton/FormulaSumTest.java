package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Small sums whose minima are known in closed form, and what a caller can get wrong. */
class FormulaSumTest {
  private static final Columns ONE = Columns.create().withNumbers("one", new double[] {1});

  /** A beats B twice and loses once, and B beats C three times and loses once. */
  private static final Columns GAMES =
      Columns.create()
          .withLevels("winner", List.of("A", "A", "B", "B", "B", "B", "C"))
          .withLevels("loser", List.of("B", "B", "A", "C", "C", "C", "B"));

  private static final String RANKING = "log1pexp(skill[loser] - skill[winner])";

  private static FormulaSum of(String formula) {
    return FormulaSum.create().plus(ONE, formula);
  }

  private static SumFit converged(FormulaSum sum) {
    SumFit fit = sum.minimize();
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    return fit;
  }

  @Test
  void aCommonShiftIsNamedAndTheFitConverges() {
    SumFit fit =
        converged(
            FormulaSum.create().plus(GAMES, RANKING + " + (b - 1)^2").withStandardErrors(true));
    assertThat(fit.undetermined()).containsExactly("skill[A]", "skill[B]", "skill[C]");
    assertThat(fit.summary().warnings()).singleElement().asString().contains("skill[A]");
    assertThat(fit.value("skill", "A") - fit.value("skill[B]"))
        .isCloseTo(Math.log(2), within(1e-9));
    assertThat(fit.standardError("skill", "A")).isNaN();
    assertThat(fit.standardError("b")).isCloseTo(Math.sqrt(1 / 14.0), within(1e-9));
  }

  @Test
  void fixingOneLevelDeterminesTheOthers() {
    SumFit fit =
        converged(
            FormulaSum.create()
                .plus(GAMES, RANKING)
                .withFixed("skill[B]", 1)
                .withStandardErrors(true));
    assertThat(fit.undetermined()).isEmpty();
    assertThat(fit.summary().message()).contains("strict local minimum");
    assertThat(fit.levels("skill")).containsOnlyKeys("A", "B", "C").containsEntry("B", 1.0);
    assertThat(fit.value("skill", "C")).isCloseTo(1 - Math.log(3), within(1e-9));
    assertThat(fit.standardError("skill", "C")).isCloseTo(Math.sqrt(1 + 1 / 3.0), within(1e-8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (a*b - 2)^2                          | 0     | 2
          (a*b*c - 2)^2                        | 0     | 3
          a^2 - b^2 + b^4                      | -0.25 | 0
          cos(a)                               | -1    | 0
          a^4/4 + a^3/3                        | -0.08333333333333333 | 0
          100*(b - a^2)^2 + (1 - a)^2          | 0     | 0
          (sqrt(a^2 + b^2) - 3)^2              | 0     | 2
          exp(a - 50) - a                      | -49   | 0
          sqrt(1 + (a - 1e6)^2)                | 1     | 0
          (a - 1)^4 + 7                        | 7     | 0
          max(1 - a, 0)^2 + max(a - 3, 0)^2 + 1 | 1    | -1
          (1e8*a - 1)^2 + (1e-20*b - 1)^2 + 1  | 1     | 0
          """)
  void fromZerosItEndsAtAMinimum(String formula, double least, int undetermined) {
    SumFit fit = converged(of(formula));
    assertThat(fit.objective()).isCloseTo(least, within(1e-10 * Math.max(1e-6, Math.abs(least))));
    if (undetermined >= 0) {
      assertThat(fit.undetermined()).hasSize(undetermined);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a + (b - 1)^2",
    "-a^2 + b^2",
    "exp(a) + (b - 1)^2",
    "exp(-a) + (b - 1)^2 + 5",
    "-log(1 + a) + b^2",
    "a^3 + b^2",
    "1/(1 + a) + b^2 + 1"
  })
  void anObjectiveWithNoFiniteMinimumIsNamed(String formula) {
    SumFit fit = of(formula).minimize();
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.NO_FINITE_OPTIMUM);
    assertThat(fit.summary().message()).contains(" as a moves");
  }

  @Test
  void aPlayerWhoNeverLosesHasNoFiniteSkill() {
    Columns more =
        Columns.create().withLevels("winner", List.of("D")).withLevels("loser", List.of("A"));
    FormulaSum sum = FormulaSum.create().plus(GAMES, RANKING).plus(more, RANKING);
    assertThat(sum.minimize().toString()).startsWith("no-finite-optimum").contains("skill[D]");
    assertThat(converged(sum.withUpper("skill", 3).withLower("skill", -3)).value("skill", "D"))
        .isEqualTo(3);
    converged(sum.withL2(1e-3));
  }

  /** The groups are so far apart that each has its own mean and a variance of 2/3. */
  @Test
  void theEqualPartsOfAMixtureSeparate() {
    Columns table = Columns.create().withNumbers("r", new double[] {-1, 0, 1, 19, 20, 21});
    String mixture =
        "s - log(logistic(q)*exp(-(r - a)^2 / exp(2*s) / 2)"
            + " + logistic(-q)*exp(-(r - b)^2 / exp(2*s) / 2))";
    SumFit fit = converged(FormulaSum.create().plus(table, mixture).withStart("s", 2));
    assertThat(fit.objective())
        .isCloseTo(3 + 3 * Math.log(2 / 3.0) + 6 * Math.log(2), within(1e-9));
  }

  @Test
  void aKinkIsNotCalledConverged() {
    SumFit fit = of("abs(a - b - 0.3) + (a + 2*b - 1)^2 + 0.1*a").minimize();
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.NOT_CONVERGED);
  }

  /**
   * The ratings are 5 u vᵀ for unit vectors, so the product shrinks by l2 and F = 5 l2 − l2² / 2.
   */
  @ParameterizedTest
  @CsvSource({"AUTO, 1e-9", "INCREMENTAL, 1e-3"})
  void aFactorisationLeavesTheSaddleAtZero(Method method, double tolerance) {
    Columns ratings =
        Columns.create()
            .withNumbers("i", new double[] {0, 0, 1, 1})
            .withNumbers("j", new double[] {0, 1, 0, 1})
            .withNumbers("r", new double[] {2.4, 1.8, 3.2, 2.4});
    SumFit fit =
        FormulaSum.create()
            .plusSquares(ratings, "a[i]*b[j] - r")
            .withL2(1)
            .withSolver(IncrementalNewton.create().withMethod(method).withCycles(2000))
            .minimize();
    assertThat(fit.objective()).as(fit.toString()).isCloseTo(4.5, within(tolerance));
  }

  /** Projecting on the bounds is right where the unknowns do not interact; here they do. */
  @Test
  void boundedLeastSquaresMeetsTheOptimalityConditions() {
    Random random = new Random(3);
    double[][] rows = new double[60][25];
    for (double[] row : rows) {
      double common = 5 * random.nextGaussian();
      Arrays.setAll(row, j -> common + random.nextGaussian());
    }
    double[] y = random.doubles(60, -4, 4).toArray();
    double[] w =
        converged(
                FormulaSum.create()
                    .plusSquares(Columns.of(Dataset.dense(rows, y)), "dot(w) - y")
                    .withLower("w", -0.1)
                    .withUpper("w", 0.2))
            .values();
    assertThat(w).contains(-0.1, 0.2);
    for (int j = 0; j < w.length; j++) {
      double slope = 0;
      for (int i = 0; i < y.length; i++) {
        double[] row = rows[i];
        slope += row[j] * (IntStream.range(0, 25).mapToDouble(k -> row[k] * w[k]).sum() - y[i]);
      }
      assertThat(w[j]).isBetween(-0.1, 0.2);
      assertThat(w[j] == -0.1 ? Math.min(0, slope) : w[j] == 0.2 ? Math.max(0, slope) : slope)
          .isCloseTo(0, within(1e-6));
    }
  }

  @Test
  void squaresHaveTheErrorsOfACurve() {
    Random random = new Random(4);
    double[][] t = IntStream.range(0, 40).mapToObj(i -> new double[] {i}).toArray(double[][]::new);
    double[] y = new double[40];
    Arrays.setAll(y, i -> 5 * Math.exp(-0.1 * i) + random.nextGaussian() * (i % 9 == 4 ? 1 : 0.05));
    Dataset data = Dataset.dense(t, y);
    for (RobustLoss loss :
        List.of(
            RobustLoss.none(), RobustLoss.huber(0.1), RobustLoss.cauchy(1).withEstimatedScale())) {
      CurveFit curve = Curve.of("a*exp(-k*x0)", "a", "k").withLoss(loss).fit(data, 4, 0.2);
      SumFit fit =
          converged(
              FormulaSum.create()
                  .plusSquares(Columns.of(data), "a*exp(-k*x0) - y", loss)
                  .withStandardErrors(true));
      assertThat(fit.values()).containsExactly(curve.parameters(), within(1e-6));
      assertThat(fit.standardErrors()).containsExactly(curve.standardErrors(), within(1e-6));
    }
  }

  @Test
  void onAQuadraticThePapersFirstCycleIsExact() {
    Columns table =
        Columns.create()
            .withNumbers("g", new double[] {1, 2, 1, 2, 1})
            .withNumbers("y", new double[] {1, 10, 2, 20, 6});
    FormulaSum sum = FormulaSum.create().plus(table, "(m[g] + c - y)^2").withFixed("c", 1);
    for (StepRule rule :
        List.of(
            StepRule.unit(),
            StepRule.constant(1),
            StepRule.adaptive(),
            StepRule.linearGrowth(0.1, 0.5, 0.5))) {
      IncrementalNewton solver =
          IncrementalNewton.create().withStep(rule).withBlockSize(1).withCycles(1);
      SumFit fit = sum.withSolver(solver.withDiagnostics(true)).minimize();
      assertThat(fit.values()).containsExactly(new double[] {2, 14, 1}, within(1e-9));
      assertThat(fit.summary().trace()).hasSize(1);
    }
    assertThatThrownBy(
            sum.withLower("m", 0).withSolver(IncrementalNewton.create().withStep(StepRule.unit()))
                ::minimize)
        .hasMessageContaining("cannot go with");
  }

  @Test
  void levelsAreSharedSortedAndNamedApart() {
    Columns table =
        Columns.create()
            .withLevels("a", List.of("x,y", "x", "x"))
            .withLevels("b", List.of("z", "y,z", "10"))
            .withNumbers("year", new double[] {10, 9, 10});
    Columns starts =
        Columns.create()
            .withLevels("level", List.of("9", "10"))
            .withNumbers("t", new double[] {4, Double.NaN});
    SumFit fit =
        converged(
            FormulaSum.create()
                .plus(table, "(u[a, b] - year)^2 + (t[year] - 1)^2")
                .withStart(starts)
                .withStart("t", 2)
                .withFixed("t"));
    assertThat(fit.names())
        .containsExactly("u[x,10]", "u[x,\"y,z\"]", "u[\"x,y\",z]", "t[9]", "t[10]");
    assertThat(fit.values()).containsExactly(new double[] {10, 9, 10, 4, 2}, within(1e-9));
    assertThat(fit.value("u", "x", "y,z")).isEqualTo(fit.values()[1]);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          s[winer]                  | 3  | has no column 'winer'; the nearest is 'winner'
          1 + logstic(a)            | 5  | the nearest is 'logistic'
          s[winner] + s             | 13 | is a single unknown here, but was indexed by 1 column
          s[winner] + s[winner, loser] | 13 | indexed by 2 columns here
          u = a; v = 2; u           | 8  | 'v' is defined but never used
          u = u + 1; u              | 1  | 'u' is in use already
          a, b                      | 2  | only a sum of squares
          if(a > 0, a)              | 12 | a third argument
          s[winner] * s[loser] * dot(w) | 28 | no column is left
          s[1]                      | 3  | expected a column
          """)
  void aFaultInAFormulaHasACaret(String formula, int position, String reason) {
    assertThatThrownBy(() -> FormulaSum.create().plus(GAMES, formula).minimize())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(reason)
        .hasMessageEndingWith("\n  " + formula + "\n " + " ".repeat(position) + "^");
  }

  @Test
  void otherBadInputNamesItsPlace() {
    FormulaSum sum = FormulaSum.create().plus(GAMES, RANKING);
    Columns sizes = Columns.create().withNumbers("x", new double[] {2, 1, 0, -1});
    assertThatThrownBy(sum.plus(sizes, "log(x + b)")::minimize)
        .hasMessageStartingWith("table 2: row 2: the component is -Infinity at the start");
    assertThatThrownBy(sum.plus(sizes.withName("sizes"), "sqrt(x + b)")::minimize)
        .hasMessageStartingWith("sizes: row 2: the component's slope in b is not finite");
    assertThatThrownBy(sum.withStart("skil", 1)::minimize)
        .hasMessageEndingWith("the nearest is \"skill\"");
    assertThatThrownBy(sum.withLower("skill[Z]", 1)::minimize)
        .hasMessageContaining("no unknown is named \"skill[Z]\"");
    assertThatThrownBy(sum.withLower("skill", 1).withUpper("skill[B]", 0)::minimize)
        .hasMessageContaining("skill[B] is above");
    assertThatThrownBy(sum.plus(GAMES, "b * winner")::minimize)
        .hasMessageEndingWith("\"A\" is not a number");
    String many = String.join("+", IntStream.range(0, 101).mapToObj(k -> "b" + k).toList());
    assertThatThrownBy(of(many)::minimize).hasMessageContaining("at most 100");
  }
}
