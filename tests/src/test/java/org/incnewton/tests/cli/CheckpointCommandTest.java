package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointCommandTest {
  private static final int KILLED = 128 + 9;
  private static final int TERMINATED = 128 + 15;

  /** A checkpoint this large holds coefficients, and not only what identifies the fit. */
  private static final int WITH_STATE = 2000;

  @TempDir static Path tables;
  @TempDir Path folder;
  private Path checkpoint;

  /** Under a weak penalty, these words take about a hundred steps. */
  @BeforeAll
  static void writeTables() throws IOException {
    writeWords("many", 12_000, 12_000);
    writeWords("few", 600, 40);
  }

  private static void writeWords(String name, int rows, int words) throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      lines.add(
          random
              .doubles(20)
              .mapToInt(u -> (int) Math.pow(words, u))
              .distinct()
              .sorted()
              .mapToObj(word -> " " + word + ":1")
              .collect(Collectors.joining("", "" + random.nextInt(2), "")));
    }
    Files.write(tables.resolve(name), lines);
  }

  @BeforeEach
  void name() {
    checkpoint = folder.resolve("fit.checkpoint");
  }

  private static List<Object> fit(String options) {
    List<Object> words = new ArrayList<>(Arrays.asList(options.split(" ")));
    words.set(0, tables.resolve(words.get(0).toString()));
    words.add(0, "fit");
    words.addAll(List.of("--json", "--backend", "cpu"));
    return words;
  }

  private List<Object> resumable(String options) {
    List<Object> words = fit(options);
    words.addAll(List.of("--checkpoint", checkpoint));
    return words;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "many --l2 0.02",
        "many --l2 0.02 --stream",
        "few --l2 1 --method in --shuffle 5 --block-size 20 --cycles 400"
      })
  @Slow
  void aFitKilledAtRandomMomentsEndsWithTheSameBits(String options) throws Exception {
    Random random = new Random(options.hashCode());
    for (int kill = 0; kill < 3; kill++) {
      Process process = startAndAwaitASave(options);
      Thread.sleep(random.nextInt(30));
      assertThat(process.destroyForcibly().waitFor()).isEqualTo(KILLED);
    }
    assertResumes(options);
  }

  @Test
  @Slow
  void anInterruptLeavesTheCheckpointAndNothingElse() throws Exception {
    String options = "many --l2 0.02 --stream";
    Process process = startAndAwaitASave(options);
    process.destroy();
    assertThat(process.waitFor()).isEqualTo(TERMINATED);
    assertThat(folder.toFile().list()).containsExactly("fit.checkpoint");
    assertResumes(options);
  }

  @Test
  @Slow
  void aFailedWriteLosesNothing() throws IOException {
    String options = "many --l2 0.02";
    Run.of(resumable(options + " --cycles 2"));
    byte[] before = saved();
    assertThat(before).hasSizeGreaterThan(WITH_STATE);

    Run failed = new Forked(folder, 512, "16").run(resumable(options));
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err()).contains(checkpoint + ": ", "what it last held is unchanged");
    assertThat(checkpoint).hasBinaryContent(before);
    assertThat(folder.toFile().list()).containsExactly("fit.checkpoint");
    assertResumes(options);
  }

  @Test
  void aForeignOrDamagedCheckpointIsRefusedByName() throws IOException {
    Run.of(resumable("few --l2 1")).succeeded();
    assertRefused("few --l2 2", "another l2");
    assertRefused("many --l2 1 --stream", "other data");
    assertRefused("few --l2 1 --method in", "another method");
    Files.write(checkpoint, Arrays.copyOf(saved(), saved().length - 1));
    assertRefused("few --l2 1", "damaged");
    Files.writeString(checkpoint, "my notes");
    assertRefused("few --l2 1", "not a checkpoint");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--l1 1", "--cv 2", "--l1 1 --path 4 --stream", "--l1 1 --cv 2 --path 4"})
  void aLassoASearchOrAPathResumesToTheSameOptimum(String options) {
    double expected = Run.of(fit("few " + options)).succeeded().json().number("objective");
    assertThat(Run.of(resumable("few " + options)).succeeded().err()).doesNotContain("resuming");
    Run again = Run.of(resumable("few " + options)).succeeded();
    assertThat(again.err()).containsOnlyOnce("resuming from " + checkpoint);
    assertThat(again.json().number("objective")).isCloseTo(expected, within(2e-10 * expected));
  }

  @Test
  void aPathRefusesAForeignCheckpoint() throws IOException {
    Run.of(resumable("few --path 3")).succeeded();
    assertRefused("few --path 4", "other penalties");
  }

  @Test
  void aCheckpointNeedsANameOfItsOwn() {
    assertThat(Run.of(resumable("few"), "--report", checkpoint).refusal()).contains("overwrite");
    assertThat(folder).isEmptyDirectory();
  }

  private void assertRefused(String options, String reason) throws IOException {
    byte[] before = saved();
    Run refused = Run.of(resumable(options));
    assertThat(refused.refusal()).contains(checkpoint + ": ", reason);
    assertThat(refused.err()).doesNotContain("resuming");
    assertThat(checkpoint).hasBinaryContent(before);
  }

  private void assertResumes(String options) {
    JsonObject straight = Run.of(fit(options)).succeeded().json();
    Run resumed = Run.of(resumable(options)).succeeded();
    assertThat(resumed.err()).contains("resuming from " + checkpoint);
    assertThat(resumed.json().number("iterations")).isEqualTo(straight.number("iterations"));
    DrawnFiles.assertSameTerms(resumed.json(), straight, 0);
    assertThat(folder.toFile().list()).containsExactly("fit.checkpoint");
  }

  private Process startAndAwaitASave(String options) throws IOException, InterruptedException {
    byte[] before = saved();
    Process process = new Forked(folder).start(resumable(options));
    for (byte[] now = before; now.length < WITH_STATE || Arrays.equals(now, before); ) {
      assertThat(process.isAlive()).as("the fit is still running").isTrue();
      Thread.sleep(10);
      now = saved();
    }
    return process;
  }

  private byte[] saved() throws IOException {
    return Files.exists(checkpoint) ? Files.readAllBytes(checkpoint) : new byte[0];
  }
}
