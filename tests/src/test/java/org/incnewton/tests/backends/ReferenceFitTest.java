package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.incnewton.tests.cli.Run;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole fits on the GPU, against the optima of ../shared/reference. */
@Tag(Gpu.TAG)
class ReferenceFitTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  private static String[] referenceRow(String table, String start) throws IOException {
    return Files.readAllLines(Shared.path("reference/" + table)).stream()
        .filter(line -> line.startsWith(start))
        .findFirst()
        .orElseThrow()
        .split("\t");
  }

  private static double optimum(String file, String family) throws IOException {
    return Double.parseDouble(
        referenceRow("optima.tsv", "libsvm/" + file + "\t" + family + "\t1\tyes")[4]);
  }

  private static double objective(String file, Object... options) {
    JsonObject result =
        Run.of(
                "fit",
                Shared.path("data/" + file),
                List.of(options),
                "--backend",
                "cuda",
                "--device",
                Gpu.option(),
                "--json")
            .succeeded()
            .json();
    assertThat(result.text("backend")).isEqualTo("cuda");
    return result.number("objective");
  }

  @Slow
  @ParameterizedTest
  @CsvSource({"heart_scale, binomial", "abalone_scale, gaussian", "dna.scale, multinomial"})
  void theDefaultMethodReachesTheOptimum(String file, String family) throws IOException {
    assertThat(objective("libsvm/" + file, "--family", family, "--l2", 1))
        .isCloseTo(optimum(file, family), withinPercentage(1e-8));
  }

  /** R's deviance is twice the objective. The first is coded, and the second dense. */
  @ParameterizedTest
  @ValueSource(strings = {"admissions", "wine"})
  void anUnpenalisedTableAgreesWithR(String name) throws IOException {
    String[] reference = referenceRow("glm-fits.tsv", name + "\t");
    List<String> words = List.of(reference[6].split(" "));
    assertThat(2 * objective(words.get(0), words.subList(1, words.size()).toArray()))
        .isCloseTo(Double.parseDouble(reference[2]), withinPercentage(1e-8));
  }

  /** One cycle solves least squares exactly. */
  @Test
  void theIncrementalMethodReachesTheOptimum() throws IOException {
    assertThat(
            objective(
                "libsvm/abalone_scale",
                "--family",
                "gaussian",
                "--l2",
                1,
                "--method",
                "in",
                "--block-size",
                8))
        .isCloseTo(optimum("abalone_scale", "gaussian"), withinPercentage(1e-8));
  }

  @Test
  void theIncrementalMethodTakesTheSameStepsAsOnTheCpu() {
    List<Object> options = List.of("--l2", 1, "--method", "in", "--block-size", 8, "--cycles", 4);
    Run onCpu =
        Run.of(
            "fit", Shared.path("data/libsvm/heart_scale"), options, "--backend", "cpu", "--json");
    assertThat(objective("libsvm/heart_scale", options.toArray()))
        .isCloseTo(onCpu.json().number("objective"), withinPercentage(1e-10));
  }
}
