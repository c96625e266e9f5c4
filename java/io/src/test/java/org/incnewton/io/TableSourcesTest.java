package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.InvalidInputException;
import org.junit.jupiter.api.Test;

/** Tables from records and rows. packaging/check reads one from a real database. */
class TableSourcesTest {
  private static final ModelFitter LINEAR = ModelFitter.create().withFamily(Family.gaussian());

  private record Sale(String country, double y) {}

  private static double predicted(SavedModel saved, String column, Object value) {
    return saved.predict(Map.of(column, value)).value();
  }

  @Test
  void onlyNullIsMissing() {
    Table sales =
        Table.of(
            List.of(
                new Sale(null, 100),
                new Sale("NA", 1),
                new Sale("NA", 3),
                new Sale("", 7),
                new Sale("null", 9)));
    assertThatThrownBy(() -> LINEAR.fit(sales)).hasMessageContainingAll("row 1", "missing");

    SavedModel means =
        LINEAR.withReader(DataReader.create().withMissingDropped(true)).fit(sales).saved();
    assertThat(predicted(means, "country", "NA")).isCloseTo(2, within(1e-9));
    assertThat(predicted(means, "country", "")).isCloseTo(7, within(1e-9));
    assertThat(predicted(means, "country", "null")).isCloseTo(9, within(1e-9));
  }

  @Test
  void aDateIsItsDays() {
    Table table =
        Table.builder("day", "y")
            .addRow(LocalDate.of(2024, 2, 28), 1)
            .addRow(java.sql.Date.valueOf("2024-03-01"), new BigDecimal("2.0"))
            .addRow(LocalDate.of(2024, 3, 3).atTime(12, 0), 3.25f)
            .build();
    SavedModel line = LINEAR.fit(table).saved();
    assertThat(line.model().coefficients()[0]).isCloseTo(0.5, within(1e-9));
    assertThat(predicted(line, "day", LocalDate.of(2024, 3, 9))).isCloseTo(6, within(1e-6));
  }

  @Test
  void longIdsAndEnumsAreLevels() throws IOException {
    long id = 1L << 60;
    Table table =
        Table.builder("id", "day", "y")
            .addRow(id, DayOfWeek.MONDAY, 1)
            .addRow(id + 1, DayOfWeek.FRIDAY, 2)
            .build();
    DataReader reader =
        DataReader.create()
            .withCategorical(List.of("id"))
            .withReferenceLevels(ReferenceLevels.NONE);
    assertThat(reader.read(DataSource.of(table)).encoding().columnNames())
        .containsExactly("id=" + id, "id=" + (id + 1), "day=FRIDAY", "day=MONDAY");
  }

  @Test
  void aBadRowIsRefusedAndLeavesNothingBehind() {
    Table.Builder builder = Table.builder("a", "b").addRow(1, 2);
    Table first = builder.build();
    assertThatThrownBy(() -> builder.addRow(3, "four"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("row 2", "\"b\"", "numbers");
    assertThatThrownBy(() -> builder.addRow(3)).isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> Table.builder("a", "a")).hasMessageContaining("already has");
    assertThat(builder.addRow(5, 6).build().rows()).isEqualTo(2);
    assertThat(first.rows()).isEqualTo(1);
  }

  @Test
  void aModelOfArraysCanNameItsClasses() {
    Dataset data =
        Dataset.dense(new double[][] {{0}, {1}}, new double[] {0, 1}).withColumnNames(List.of("x"));
    SavedModel saved = SavedModel.of(Glm.binomial().withL2(1).fit(data));
    assertThat(saved.withTextLabels(List.of("ham", "spam")).predict(Map.of("x", 9)).label())
        .isEqualTo("spam");
    assertThatThrownBy(() -> saved.withTextLabels(List.of("ham")))
        .isInstanceOf(InvalidInputException.class);
  }
}
