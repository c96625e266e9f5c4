package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.design.RowMargins;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The predictor is held to the reader of tables, which other tests hold to R. */
class PredictorTest {
  private static final String[] NAMES = {"x", "z", "plan", "zone", "day", "count", "kind"};
  private static final List<Object> ODD_VALUES =
      Arrays.asList(
          null,
          "",
          "NA",
          " Basic ",
          "gold",
          "2",
          "2.5",
          2L,
          2f,
          0,
          -1,
          99,
          1e308,
          Double.NaN,
          Double.POSITIVE_INFINITY,
          true,
          new BigDecimal("2"),
          new BigDecimal("2.0"),
          LocalDate.of(2024, 1, 9));

  private static Object[] row(Random random) {
    return new Object[] {
      0.1 + 3 * random.nextDouble(),
      1 + random.nextInt(5),
      List.of("basic", "plus", "NA").get(random.nextInt(3)),
      random.nextInt(4),
      LocalDate.of(2024, 1, 1 + random.nextInt(20)),
      random.nextInt(6),
      List.of("a", "b", "c").get(random.nextInt(3))
    };
  }

  private static Map<String, Object> named(Object[] values) {
    Map<String, Object> row = new HashMap<>();
    IntStream.range(0, NAMES.length).forEach(k -> row.put(NAMES[k], values[k]));
    return row;
  }

  private static SavedModel fit(String formula, double l2) {
    Random random = new Random(1);
    Table.Builder table = Table.builder(NAMES);
    IntStream.range(0, 200).forEach(k -> table.addRow(row(random)));
    DataReader reader = DataReader.create().withCategorical(List.of("zone"));
    return ModelFitter.create()
        .withReader(
            formula.contains("~")
                ? reader.withFormula(formula)
                : reader.withTarget(formula).withExposure("z"))
        .withFamily(formula.startsWith("kind") ? Family.multinomial() : Family.poisson())
        .withSettings(glm -> glm.withL2(l2))
        .withUpdatable(false)
        .fit(table.build())
        .saved();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "count",
        "kind ~ x + plan * zone + day",
        "count ~ log(x) * plan + poly(z, 2):ns(x, 2):zone + I(x > 1) + offset(log(z))",
        "count ~ cut(x, c(0, 1, 2, 4)) + relevel(plan, ref = 'plus') + I((plan == 'basic') * z) + zone",
        "count ~ x | plan^zone"
      })
  void everyRowGetsTheReadersAnswerOrItsError(String formula) {
    Random random = new Random(2);
    SavedModel saved = fit(formula, formula.contains("|") ? 1 : 0);
    for (boolean ignored : new boolean[] {false, true}) {
      Predictor predictor = Predictor.of(saved).withUnseenLevelsIgnored(ignored);
      RowMargins quick =
          new RowMargins(
              saved.encoding().schema,
              RowMargins.coefficientsOf(saved.model()),
              saved.model().outputs(),
              ignored);
      for (String field : predictor.fields()) {
        Map<String, Object> row = named(row(random));
        assertThat(quick.fields.read(row) && Double.isFinite(quick.compute()[0])).isTrue();
        assertSame(saved, predictor, row, ignored);
        for (Object odd : ODD_VALUES) {
          row.put(field, odd);
          assertSame(saved, predictor, row, ignored);
        }
      }
    }
  }

  private static void assertSame(
      SavedModel saved, Predictor predictor, Map<String, Object> row, boolean ignored) {
    DataReader reader = DataReader.create().withUnseenLevelsIgnored(ignored);
    double[] expected;
    try {
      expected = saved.predict(reader, Table.ofRow(row)).get(0).margins();
    } catch (InvalidInputException refusal) {
      assertThat(catchThrowable(() -> predictor.predict(row)))
          .as("%s", row)
          .hasMessage(refusal.getMessage());
      return;
    }
    double size = 1 + Arrays.stream(expected).map(Math::abs).sum();
    Object[] values = predictor.fields().stream().map(row::get).toArray();
    assertThat(predictor.predict(row).margins())
        .as("%s", row)
        .containsExactly(expected, within(1e-10 * size));
    assertThat(predictor.predictValues(values).margins())
        .containsExactly(expected, within(1e-10 * size));
  }

  @Test
  void anUnseenLevelIsRefusedUnlessItIsToAddNothing() {
    Table means = Table.builder("plan", "y").addRow("a", 1).addRow("a", 3).addRow("b", 7).build();
    Predictor predictor =
        Predictor.of(ModelFitter.create().withFamily(Family.gaussian()).fit(means).saved());
    assertThat(predictor.fields()).containsExactly("plan");
    assertThat(predictor.predictValues("b").value()).isCloseTo(7, within(1e-9));
    assertThatThrownBy(() -> predictor.predictValues("c"))
        .hasMessageContaining("withUnseenLevelsIgnored(true)");
    for (String unseen : List.of("c", "NA", "")) {
      assertThat(predictor.withUnseenLevelsIgnored(true).predictValues(unseen).value())
          .isCloseTo(2, within(1e-9));
    }
  }

  @Test
  void aModelOfAMatrixIsRefused() {
    Dataset matrix = Dataset.dense(new double[][] {{0}, {1}}, new double[] {1, 2});
    assertThatThrownBy(() -> Predictor.of(SavedModel.of(Glm.gaussian().fit(matrix))))
        .isInstanceOf(InvalidInputException.class);
  }
}
