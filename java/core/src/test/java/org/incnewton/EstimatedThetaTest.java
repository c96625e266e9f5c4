package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.incnewton.testing.PanelTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The negative binomial's θ, against glm.nb of R's MASS. */
class EstimatedThetaTest {
  private static final PanelTable PANEL = PanelTable.read("connected");

  private static Glm from(double theta) {
    return Glm.of(Family.negativeBinomial(theta)).withEstimatedParameter(true);
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 1", "0, 1e-3", "1, 1e6"})
  void matchesGlmNbFromAnyStart(int line, double start) {
    Map<String, String> expected = PanelTable.read("glm-nb").rows().get(line);
    Dataset data = PANEL.dataset("poisson", "");
    if (expected.get("weighted").equals("TRUE")) {
      data = data.withWeights(PANEL.numbers("weight")).withOffsets(PANEL.numbers("offset"));
    }
    GlmFit fit = from(start).fit(data);
    CoefficientTable table = Inference.modelBased().table(fit, data);
    double[] found = {
      fit.model().family().parameter(),
      table.coefficient(0).estimate(),
      table.coefficient(0).standardError(),
      table.aic()
    };
    double[] wanted =
        List.of("theta", "b1", "se1", "aic").stream()
            .map(expected::get)
            .mapToDouble(Double::parseDouble)
            .toArray();
    assertThat(found).containsExactly(wanted, within(1e-5));
    assertThat(fit.summary().warnings()).isEmpty();
  }

  @Test
  void countsThatVaryTooLittleEndAtPoissonAndSaySo() {
    double[][] x = {PANEL.numbers("x1")};
    double[] y = Arrays.stream(x[0]).map(value -> Math.rint(30 * Math.exp(value / 3))).toArray();
    Dataset data = Dataset.coded(x, new int[0][], new int[0], y);
    GlmFit fit = from(1).fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().warnings())
        .singleElement()
        .asString()
        .contains("theta grows without bound");
    assertThat(fit.model().coefficients())
        .containsExactly(Glm.poisson().fit(data).model().coefficients(), within(1e-6));
  }

  @Test
  void whatCannotGoWithAnEstimateIsRefused() {
    assertThatThrownBy(() -> Glm.poisson().withEstimatedParameter(true).check())
        .hasMessageContaining("poisson family has no parameter");
    assertThatThrownBy(() -> from(1).withCheckpoint(Path.of("unused")).check())
        .hasMessageContainingAll("theta", "withCheckpoint");
    assertThatThrownBy(() -> PenaltyPath.of(from(1).withL2(1)).check())
        .hasMessageContainingAll("theta", "path");
    assertThatThrownBy(() -> from(1).fit(DataBlocks.of(List.of(PANEL.dataset("poisson", "")))))
        .hasMessageContainingAll("theta", "stream");
  }
}
