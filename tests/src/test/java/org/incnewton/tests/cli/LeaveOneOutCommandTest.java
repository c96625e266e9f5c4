package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.PenaltyPath;
import org.incnewton.io.DataReader;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code fit --cv loo}. */
class LeaveOneOutCommandTest {
  private static final Path TABLE =
      Shared.root().resolve("tests/src/test/resources/peers/synthetic.csv");

  private static Run fit(String options, Object... more) {
    return Run.of(
        "fit", TABLE, "--features", "a,b,c,d", List.of(options.split(" ")), List.of(more));
  }

  @Test
  void leastSquaresGivesWhatAFoldForEachRowDoes() {
    String options = "--target real --weights exposure --penalties 300,3 --json --cv ";
    JsonObject search = fit(options + "loo").succeeded().json().object("crossValidation");
    JsonObject refits =
        fit(options + "160 --tol 1e-15").succeeded().json().object("crossValidation");
    assertThat(search.text("leaveOneOut")).isEqualTo("exact");
    assertThat(search.number("folds")).isEqualTo(160);
    assertThat(search.numbers("deviance"))
        .containsExactly(refits.numbers("deviance"), within(1e-5));
  }

  @Test
  void itWorksWithTheOtherOptionsOfASearch(@TempDir Path folder) {
    Path report = folder.resolve("report.html");
    Run run =
        fit(
                "--target yes --l1 1 --cv loo --path 5 --score accuracy --select one-se --class-weights balanced",
                "--report",
                report,
                "--influence",
                folder.resolve("influence.csv"),
                "--checkpoint",
                folder.resolve("state"))
            .succeeded();
    assertThat(run.out())
        .contains("approximate leave-one-out and 5 penalties", "by accuracy, within one", "AUC");
    assertThat(report).content().contains("each row left out in turn");
  }

  @ParameterizedTest
  @CsvSource({
    "--target group, multinomial",
    "--target amount --event yes, cox",
    "--target real --groups terms, --groups",
    "--target real --absorb group, --absorb",
    "--target real --stream, --stream",
    "--target real --cv-by group, --cv-by"
  })
  void whatCannotCombineIsRefusedByName(String options, String other) {
    assertThat(fit(options + " --cv loo").refusal()).contains("--cv loo cannot go with", other);
  }

  @Test
  void manyTargetsEachTakeTheirOwnRidgeAndHaveNoInfluence(@TempDir Path folder) {
    String search = " --family gaussian --cv loo --penalties 3000,300,3 --json";
    double[] ridges =
        fit("--targets real,exposure" + search)
            .succeeded()
            .json()
            .object("perTarget")
            .numbers("l2");
    assertThat(ridges)
        .containsExactly(
            fit("--target real" + search).json().number("l2"),
            fit("--target exposure" + search).json().number("l2"))
        .doesNotHaveDuplicates();
    assertThat(fit("--targets real,exposure --influence", folder.resolve("rows.csv")).refusal())
        .contains("--influence", "many targets");
  }

  @Test
  void anotherWordIsRefused() {
    assertThat(fit("--target real --cv all").refusal()).contains("a number of folds or loo");
  }

  @Test
  @Slow
  void onGenesAStepIsWithinFivePercentOfRefitting() throws IOException {
    Dataset genes =
        DataReader.create()
            .withLabels(Shared.path("data/wide/prostate-labels.npy"))
            .read(Shared.path("data/wide/prostate.npy"))
            .dataset();
    PenaltyPath path = PenaltyPath.of(Glm.binomial()).withMultiples(1000, 100, 10, 1, 0.1, 0.01);
    CrossValidation steps = path.leaveOneOut(genes);
    CrossValidation refits = path.crossValidate(genes, IntStream.range(0, genes.rows()).toArray());
    for (int k = 0; k < refits.scores().size(); k++) {
      assertThat(steps.scores().get(k).deviance())
          .isCloseTo(refits.scores().get(k).deviance(), withinPercentage(5));
    }
    assertThat(steps.fit().summary().warnings()).isEmpty();
  }
}
