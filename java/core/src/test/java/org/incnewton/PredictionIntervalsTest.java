package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.incnewton.testing.PanelTable;
import org.junit.jupiter.api.Test;

/** Intervals, against R's predict. */
class PredictionIntervalsTest {
  private static final PanelTable PANEL = PanelTable.read("connected");

  private static PredictionIntervals intervals(Inference inference, Glm glm, Dataset data) {
    return inference.table(glm.fit(data), data).predictionIntervals().orElseThrow();
  }

  @Test
  void matchesR() {
    List<Map<String, String>> lines = PanelTable.read("intervals").rows();
    assertThat(lines).hasSize(20);
    for (Map<String, String> line : lines) {
      Dataset data =
          PANEL.dataset(line.get("family"), "region").withOffsets(PANEL.numbers("offset"));
      Glm glm = Glm.of(Family.named(line.get("family")));
      Interval kind = Interval.valueOf(line.get("kind").toUpperCase(Locale.ROOT));
      double[][] ends = intervals(Inference.modelBased(), glm, data).predict(data, kind, 0.9);
      double[] expected = {
        Double.parseDouble(line.get("lower")), Double.parseDouble(line.get("upper"))
      };
      assertThat(ends[Integer.parseInt(line.get("row"))])
          .as(line.toString())
          .containsExactly(expected, within(1e-6));
    }
  }

  @Test
  void aRowOfZerosHasTheInterceptsIntervalWhateverTheErrors() {
    Dataset data = PANEL.dataset("gaussian", "");
    GlmFit fit = Glm.gaussian().fit(data);
    Dataset zeros = Dataset.sparse(2, new int[2], new int[0], new double[0], new double[1]);
    for (Inference inference :
        List.of(Inference.robust(), Inference.clustered(PANEL.codes("region year")))) {
      CoefficientTable table = inference.table(fit, data);
      double[] expected = {table.intercept().lower(), table.intercept().upper()};
      assertThat(
              table
                  .predictionIntervals()
                  .orElseThrow()
                  .predict(zeros, Interval.CONFIDENCE, 0.95)[0])
          .containsExactly(expected, within(1e-8));
    }
  }

  @Test
  void aFallingLinkKeepsTheEndsInOrder() {
    Dataset data = PANEL.dataset("gamma", "region");
    Glm glm = Glm.of(Family.gamma().withLink(Link.INVERSE));
    double[] means = glm.fit(data).model().predict(data);
    double[][] ends =
        intervals(Inference.modelBased(), glm, data).predict(data, Interval.CONFIDENCE, 0.999);
    for (int row = 0; row < means.length; row++) {
      assertThat(means[row]).isStrictlyBetween(ends[row][0], ends[row][1]);
    }
  }

  @Test
  void saysWhatHasNone() {
    Dataset data = PANEL.dataset("poisson", "region");
    PredictionIntervals counts = intervals(Inference.modelBased(), Glm.poisson(), data);
    assertThatThrownBy(() -> counts.predict(data, Interval.PREDICTION, 0.9))
        .hasMessageContaining("poisson has no prediction interval");
    Dataset absorbed = data.withAbsorbed(1);
    assertThat(
            Inference.modelBased()
                .table(Glm.poisson().fit(absorbed), absorbed)
                .predictionIntervals())
        .isEmpty();
    Map<String, Object> fields = new HashMap<>(counts.fields());
    fields.put("covariance", new double[3]);
    assertThatThrownBy(() -> PredictionIntervals.restore(Glm.poisson().fit(data).model(), fields))
        .hasMessageContaining("damaged, in \"covariance\"");
  }
}
