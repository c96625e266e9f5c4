package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.testing.PanelTable;
import org.junit.jupiter.api.Test;

/** What {@link AbsorbedTest#matchesFixest} leaves of clustered errors. */
class ClusteredErrorsTest {
  private static final PanelTable PANEL = PanelTable.read("connected");
  private static final Dataset DATA = PANEL.dataset("gaussian", "");
  private static final GlmFit FIT = Glm.gaussian().fit(DATA);

  private static double error(Inference inference, GlmFit fit, Dataset data) {
    return inference.table(fit, data).coefficient(0).standardError();
  }

  @Test
  void warnsOfFewClustersAndHasNoErrorsForOne() {
    assertThat(Inference.clustered(PANEL.codes("firm")).table(FIT, DATA).warnings())
        .singleElement()
        .asString()
        .contains("only 12 clusters");
    assertThat(Inference.clustered(PANEL.codes("worker")).table(FIT, DATA).warnings()).isEmpty();
    CoefficientTable one = Inference.clustered(new int[DATA.rows()]).table(FIT, DATA);
    assertThat(one.hasStandardErrors()).isFalse();
    assertThat(one.meaning()).contains("one cluster");
  }

  @Test
  void anyNumbersNameClustersAndARowOfWeightZeroIsInNone() {
    int[] firms = PANEL.codes("firm")[0];
    double[] weights = Arrays.stream(firms).mapToDouble(firm -> firm == 3 ? 0 : 1).toArray();
    Dataset weighted = DATA.withWeights(weights);
    int[] names = Arrays.stream(firms).map(firm -> 170_000_000 * (6 - firm)).toArray();
    PanelTable others =
        new PanelTable(PANEL.rows().stream().filter(row -> !row.get("firm").equals("3")).toList());
    Dataset fewer = others.dataset("gaussian", "");
    assertThat(error(Inference.clustered(names), Glm.gaussian().fit(weighted), weighted))
        .isCloseTo(
            error(Inference.clustered(others.codes("firm")), Glm.gaussian().fit(fewer), fewer),
            withinPercentage(1e-8));
  }

  @Test
  void raisesNegativeEigenvaluesAsFixestDoes() {
    Dataset data = PANEL.dataset("gaussian", "shift worker").withAbsorbed(1);
    CoefficientTable table =
        Inference.clustered(PANEL.codes("region year")).table(Glm.gaussian().fit(data), data);
    assertThat(table.warnings()).anyMatch(warning -> warning.contains("negative eigenvalues"));
    List<Map<String, String>> expected = PanelTable.read("repaired").rows();
    assertThat(expected).hasSize(16);
    for (int j = 0; j < expected.size(); j++) {
      assertThat(table.coefficient(j).standardError())
          .isCloseTo(Double.parseDouble(expected.get(j).get("se")), withinPercentage(1e-3));
    }
  }

  @Test
  void twoClassesHaveHalfTheErrorsOfALogit() {
    Dataset data = PANEL.dataset("binomial", "");
    Inference inference = Inference.clustered(PANEL.codes("worker shift"));
    CoefficientTable classes = inference.table(Glm.multinomial().fit(data), data);
    assertThat(2 * classes.coefficient(1, 0).standardError())
        .isCloseTo(error(inference, Glm.binomial().fit(data), data), withinPercentage(1e-4));
  }

  @Test
  void refusesClustersThatDoNotMatchTheRows() {
    int[] each = IntStream.range(0, DATA.rows()).toArray();
    assertThatThrownBy(() -> Inference.clustered(each, each, each))
        .hasMessageContaining("one or two");
    assertThatThrownBy(() -> Inference.clustered(new int[3]).table(FIT, DATA))
        .hasMessageContaining("3 cluster numbers");
    assertThatThrownBy(() -> Inference.clustered(each).table(FIT, DataBlocks.of(List.of(DATA))))
        .hasMessageContainingAll("clustered", "stream");
  }
}
