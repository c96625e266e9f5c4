package org.incnewton.tests.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.data.Percentage;
import org.incnewton.Family;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamCommandTest {
  private static final Percentage GAP = withinPercentage(1e-10 * 100);

  @TempDir Path folder;
  @TempDir Path temporary;

  @Test
  void standardInputStreamsToTheReferenceOptimum() throws IOException {
    byte[] rows = Files.readAllBytes(Shared.path("data/libsvm/a9a"));
    JsonObject fit = Run.withInput(rows, "fit", "-", "--l2", 1, "--stream", "--json").json();
    assertThat(fit.flag("streamed")).isTrue();
    // From scikit-learn.
    assertThat(fit.number("objective")).isCloseTo(10528.57243054, GAP);
  }

  @Test
  @Slow
  void rowsThatExceedTheHeapStreamUnasked() throws IOException {
    int rows = 150_000;
    Drawn drawn = Drawn.from(Family.binomial(), rows, 40, 1);
    Path table = DrawnFiles.csv(folder.resolve("large.csv"), drawn, 0, rows);
    List<Object> command = List.of("fit", table, "--json", "--backend", "cpu");
    JsonObject inMemory = Run.of(command).succeeded().json();
    Run streamed = new Forked(temporary, 40, "unlimited").run(command).succeeded();

    assertThat(inMemory.flag("streamed")).isFalse();
    assertThat(streamed.err()).contains("so they stream");
    assertThat(streamed.json().flag("streamed")).isTrue();
    assertThat(streamed.json().number("passes")).isLessThanOrEqualTo(8);
    assertThat(streamed.json().number("objective")).isCloseTo(inMemory.number("objective"), GAP);
    DrawnFiles.assertSameTerms(streamed.json(), inMemory, 1e-7);
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  @Slow
  void aCacheThatCannotBeWrittenIsNamedAndRemoved() throws IOException {
    Drawn drawn = Drawn.from(Family.gaussian(), 2000, 10, 1);
    Path table = DrawnFiles.csv(folder.resolve("small.csv"), drawn, 0, 2000);
    Run failed = new Forked(temporary, 512, "16").run(List.of("fit", table, "--stream"));
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err()).contains("the temporary cache in " + temporary, "TMPDIR");
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void aBadLabelIsPlacedAsInMemory() {
    String table = "y,x\n1,1\n2,2\n-1,3\n4,4\n";
    List<String> command = List.of("fit", "-", "--family", "poisson");
    assertThat(Run.withInput(table, command, "--stream").refusal())
        .isEqualTo(Run.withInput(table, command).refusal())
        .contains("-1");
  }

  @Test
  void theIncrementalMethodIsRefusedByName() {
    assertThat(Run.withInput("y,x\n1,2\n", "fit", "-", "--stream", "--method=in").refusal())
        .contains("--method in", "--stream");
  }

  /** Two reports of one fit differ in the work that it took, and in the path to its optimum. */
  @ParameterizedTest
  @ValueSource(strings = {"--l1 3", "--l1 1 --cv 3 --path 5", "--standard-errors", "--robust"})
  void aStreamGivesTheReportThatMemoryDoes(String options) throws IOException {
    Path table = Shared.root().resolve("examples/synthetic-renewals.csv");
    List<String> reports = new ArrayList<>();
    for (String way : List.of("--quiet", "--stream")) {
      Path page = folder.resolve("report.html");
      List<String> words = List.of(options.split(" "));
      Run run =
          Run.of(
              "fit",
              table,
              "--target=renewed",
              "--tol=1e-20",
              words,
              way,
              "--report",
              page,
              "--json");
      assertThat(run.succeeded().json().flag("streamed")).isEqualTo(way.equals("--stream"));
      String work = "<dt>(Status|Plan|Work|Path)<.*\n|<section id='convergence'>.*\n";
      reports.add(Files.readString(page).replaceAll(work, "").replaceAll("(\\.\\d\\d)\\d+", "$1"));
    }
    assertThat(reports.get(1)).contains("id='calibration'", "plan=plus").isEqualTo(reports.get(0));
  }

  @Test
  @Slow
  void aPipeThatNeverEndsStopsAtAFullDisk() throws IOException {
    Process fit = new Forked(temporary, 40, "2048").start(List.of("fit", "-", "--quiet"));
    byte[] rows = "1 1:0.5 2:3\n0 1:2 3:1\n".repeat(1000).getBytes(UTF_8);
    assertThatIOException()
        .isThrownBy(
            () -> {
              for (int i = 0; i < 10_000; i++) {
                fit.getOutputStream().write(rows);
              }
              fit.getOutputStream().close();
            });
    Run failed = Forked.finish(fit);
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err().lines().filter(line -> !line.startsWith("WARNING: Using incubator")))
        .singleElement()
        .asString()
        .contains("the temporary cache in " + temporary);
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void theFileOnStandardInputIsNotOverwritten() throws IOException {
    String rows = "y,x\n1.5,1\n2.5,2\n2,3\n";
    Path table = Files.writeString(folder.resolve("table.csv"), rows);
    Run refused = new Forked(temporary).run(List.of("fit", "-", "--output", table), table);
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("would overwrite the file on standard input");
    assertThat(table).hasContent(rows);
  }
}
