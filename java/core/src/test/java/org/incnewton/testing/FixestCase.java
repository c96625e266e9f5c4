package org.incnewton.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.incnewton.CoefficientTable;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Inference;
import org.incnewton.Status;

/** One model that fixest fitted, with a line for each kind of standard error. */
public record FixestCase(String name, List<Map<String, String>> lines) {
  /** 1e-5, as a percentage. */
  private static final double CLOSE = 1e-3;

  public static List<FixestCase> all() {
    return PanelTable.read("fixest").rows().stream()
        .collect(Collectors.groupingBy(FixestCase::nameOf, TreeMap::new, Collectors.toList()))
        .entrySet()
        .stream()
        .map(entry -> new FixestCase(entry.getKey(), entry.getValue()))
        .toList();
  }

  private static String nameOf(Map<String, String> line) {
    String weights = line.get("weighted").equals("TRUE") ? " weighted" : "";
    return line.get("panel") + weights + " " + line.get("family") + " | " + line.get("absorbed");
  }

  /** Fits the model, and compares every line. */
  public GlmFit check(IncrementalNewton solver) {
    Map<String, String> model = lines.get(0);
    PanelTable panel = PanelTable.read(model.get("panel"));
    Dataset data =
        panel
            .dataset(model.get("family"), model.get("absorbed"))
            .withAbsorbed(panel.codes(model.get("absorbed")).length);
    if (model.get("weighted").equals("TRUE")) {
      data = data.withWeights(panel.numbers("weight")).withOffsets(panel.numbers("offset"));
    }
    GlmFit fit = Glm.of(Family.named(model.get("family"))).withSolver(solver).fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(data.rows() - fit.perfectlyFittedRows())
        .isEqualTo(Integer.parseInt(model.get("rows")));
    for (Map<String, String> line : lines) {
      Inference inference =
          switch (line.get("errors")) {
            case "iid" -> Inference.modelBased();
            case "hetero" -> Inference.robust();
            default -> Inference.clustered(panel.codes(line.get("errors")));
          };
      CoefficientTable table = inference.withPrecisionWeights(true).table(fit, data);
      for (int j = 0; j < 2; j++) {
        compare(table.coefficient(j).estimate(), line, "b" + (j + 1), CLOSE);
        compare(table.coefficient(j).standardError(), line, "se" + (j + 1), CLOSE);
      }
      // A tail magnifies the statistic's error by about its square.
      compare(table.coefficient(1).pValue(), line, "p2", 100 * CLOSE);
    }
    return fit;
  }

  private static void compare(double value, Map<String, String> line, String field, double close) {
    assertThat(value)
        .as(field + " with errors " + line.get("errors"))
        .isCloseTo(Double.parseDouble(line.get(field)), withinPercentage(close));
  }

  @Override
  public String toString() {
    return name;
  }
}
