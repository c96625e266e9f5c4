package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.Family;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UpdateCommandTest {
  @TempDir Path folder;
  private Path model;

  @BeforeEach
  void name() {
    model = folder.resolve("model.json");
  }

  private Path rows(Drawn drawn, int from, int to) throws IOException {
    return DrawnFiles.csv(folder.resolve(from + "-" + to + ".csv"), drawn, from, to);
  }

  private Run fit(String table, Object... options) {
    return Run.withInput(table.replace('/', '\n'), "fit", "-", "-o", model, List.of(options));
  }

  private Run update(String table, Object... options) {
    return Run.withInput(table.replace('/', '\n'), "update", model, "-", List.of(options));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--l2=0", "--l2=3", "--no-intercept", "--stream", "--offset=x2"})
  void aGaussianModelBecomesTheFitToAllItsRows(String option) throws IOException {
    Drawn drawn = Drawn.from(Family.gaussian(), 300, 4, 1);
    Run.of("fit", rows(drawn, 0, 100), option, "-o", model).succeeded();
    Run.of("update", model, rows(drawn, 100, 101)).succeeded();
    JsonObject last = Run.of("update", model, rows(drawn, 101, 300), "--json").succeeded().json();

    JsonObject all = Run.of("fit", rows(drawn, 0, 300), option, "--tol=1e-22", "--json").json();
    DrawnFiles.assertSameTerms(last, all, 1e-10);
    assertThat(last.number("rows")).isEqualTo(199);
    assertThat(last.number("rowsRemembered")).isEqualTo(300);
  }

  @Test
  void forgettingFadesEachEarlierRow() {
    fit("y,x/8,1/8,1", "--family", "gaussian", "--no-intercept").succeeded();
    JsonObject result = update("y,x/1,1/2,1", "--forgetting", 0.5, "--json").succeeded().json();
    // The weights are 1/4, 1/4, 1/2 and 1.
    assertThat(result.object("coefficients").number("x")).isCloseTo(6.5 / 2, within(1e-12));
  }

  @Test
  void aClassifierKeepsItsLabelsAndMayBeSavedElsewhere() throws IOException {
    fit("y,x" + "/no,1/yes,1".repeat(100), "--no-intercept").succeeded();
    byte[] before = Files.readAllBytes(model);
    Path other = folder.resolve("other.json");
    update("x,y" + "/1,yes".repeat(10), "-o", other).succeeded();

    assertThat(model).hasBinaryContent(before);
    String[] cells = Run.withInput("x\n1\n", "predict", other, "-").out().split("[,\n]");
    assertThat(cells[3]).isEqualTo("yes");
    assertThat(Double.parseDouble(cells[5])).isCloseTo(110 / 210.0, within(1e-4));
  }

  @Test
  void badRowsLeaveTheModelAsItWas() throws IOException {
    fit("y,g/no,a/yes,a/no,b/yes,b/yes,b").succeeded();
    byte[] before = Files.readAllBytes(model);
    assertThat(update("y,g/no,a/maybe,b").refusal()).contains("maybe");
    assertThat(update("y,g/no,a/yes,novel").refusal()).contains("novel");
    assertThat(update("g/a/b").refusal()).contains("y");
    assertThat(update("y,g").refusal()).contains("no rows");
    assertThat(update("y,g/no,a", "--forgetting", 2).refusal()).contains("forgetting");
    assertThat(model).hasBinaryContent(before);
    assertThat(folder.toFile().list()).hasSize(1);
  }

  @Test
  void aModelThatRemembersNothingSaysWhatToDo() {
    String table = "y,x/1.5,1/2.5,2/2,3";
    fit(table, "--no-updatable").succeeded();
    assertThat(update(table).refusal()).contains(model.toString(), "--updatable");
    assertThat(fit(table, "--updatable", "--l1", 1).refusal()).contains("--updatable", "--l1");
    assertThat(fit(table, "--updatable", "--absorb", "group").refusal())
        .contains("--updatable", "--absorb");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--l1=0.1", "--loss=(y-eta)^2"})
  void aModelThatCanNeverBeUpdatedSaysWhy(String option) {
    String table = "y,x/1.5,1/2.5,2/2,3";
    fit(table, option).succeeded();
    assertThat(update(table).refusal())
        .contains(option.substring(0, option.indexOf('=')))
        .doesNotContain("--updatable");
  }

  @Test
  void anInterceptAloneBecomesTheMeanOnAnyThreads() {
    fit("y,x/1.5,1/2.5,2/2,3", "--ignore", "x").succeeded();
    assertThat(update("y/10", "--threads", 0).refusal()).contains("threads");
    JsonObject result = update("y/10", "--threads", 1, "--device", 0, "--json").succeeded().json();
    assertThat(result.object("coefficients").number("(intercept)")).isCloseTo(4, within(1e-12));
  }

  @Test
  @Slow
  void aFullDiskNamesTheModelAndLeavesItAsItWas() throws IOException {
    Path table = rows(Drawn.from(Family.gaussian(), 100, 40, 1), 0, 100);
    Run.of("fit", table, "-o", model).succeeded();
    byte[] before = Files.readAllBytes(model);
    Run failed = new Forked(folder, 512, "4").run(List.of("update", model, table));

    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err().lines().filter(line -> line.startsWith("incnewton: ")))
        .singleElement()
        .asString()
        .contains(model + ": ");
    assertThat(model).hasBinaryContent(before);
    assertThat(folder.toFile().list()).hasSize(2);
  }
}
