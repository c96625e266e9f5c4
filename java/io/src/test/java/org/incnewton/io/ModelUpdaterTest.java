package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.Map;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;
import org.junit.jupiter.api.Test;

class ModelUpdaterTest {
  private static final ModelFitter LINE = ModelFitter.create().withFamily(Family.gaussian());
  private static final Table FIRST = table(new double[] {0, 1, 2}, new double[] {1, 2, 4});
  private static final Table MORE = table(new double[] {3, 4}, new double[] {3, 7});

  private static Table table(double[] x, double[] y) {
    return Table.create().withNumbers("x", x).withNumbers("y", y);
  }

  @Test
  void oneCallLearnsTheRowsAndKeepsTheSections() {
    SavedModel first = LINE.fit(FIRST).saved().withSection("owner", Map.of("team", "pricing"));
    SavedModel updated = first.update(MORE);

    // The least-squares line through all five points is 0.8 + 1.3 x.
    assertThat(updated.predict(Map.of("x", 10)).value()).isCloseTo(13.8, within(1e-9));
    assertThat(updated.section("owner")).contains(Map.of("team", "pricing"));
    assertThat(updated.section("fit").orElseThrow()).containsEntry("rows", 5.0);
    assertThat(updated.update(MORE).section("fit").orElseThrow()).containsEntry("rows", 7.0);
    assertThat(first.model().coefficients()[0]).isCloseTo(1.5, within(1e-9));
  }

  @Test
  void staleIntervalsAreLeftOutWithAWarning() throws IOException {
    SavedModel first = LINE.fit(FIRST).saved().withSection("intervals", Map.of());
    UpdatedModel updated = ModelUpdater.create().update(first, DataSource.of(MORE));
    assertThat(updated.saved().section("intervals")).isEmpty();
    assertThat(updated.warnings()).anyMatch(warning -> warning.contains("intervals"));
  }

  @Test
  void aRefusalNamesTheSettingAsJavaDoes() {
    SavedModel lasso = LINE.withSettings(glm -> glm.withL1(0.1)).fit(FIRST).saved();
    assertThatThrownBy(() -> lasso.update(MORE))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("fitted with withL1 cannot be updated");
  }
}
