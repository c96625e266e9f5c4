package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.CheckpointFuzzer.DEFAULT;
import static org.incnewton.CheckpointFuzzer.INCREMENTAL;
import static org.incnewton.CheckpointFuzzer.ROWS;
import static org.incnewton.testing.Drawn.cut;
import static org.incnewton.testing.Drawn.estimates;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.testing.Drawn;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stopping and resuming gives the same bits as not stopping. */
class CheckpointTest {
  private static final IncrementalNewton AUTO = IncrementalNewton.create();

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void name() {
    file = folder.resolve("fit.checkpoint");
  }

  /** Cancels each run a little later than the one before, until one ends by itself. */
  private void assertResumes(Glm glm, IncrementalNewton solver, Function<Glm, GlmFit> fit)
      throws IOException {
    Files.deleteIfExists(file);
    GlmFit straight = fit.apply(glm.withSolver(solver));
    GlmFit resumed;
    int stops = -1;
    int[] first = {0};
    do {
      int limit = ++stops;
      int[] reached = {-1};
      first[0] = -1;
      IncrementalNewton stopping =
          solver
              .withListener(
                  now -> {
                    first[0] = first[0] < 0 && now.gap() >= 0 ? now.iteration() : first[0];
                    reached[0] = now.iteration();
                  })
              .withCancellation(() -> reached[0] >= limit);
      resumed = fit.apply(glm.withSolver(stopping).withCheckpoint(file));
    } while (resumed.status() == Status.CANCELLED);
    assertThat(stops).isPositive();
    assertThat(first[0]).as("the step that the last run began at").isPositive();
    assertThat(resumed.status()).isEqualTo(straight.status());
    assertThat(resumed.summary().iterations()).isEqualTo(straight.summary().iterations());
    assertThat(resumed.summary().trace()).isEqualTo(straight.summary().trace());
    assertThat(estimates(resumed.model())).isEqualTo(estimates(straight.model()));
    GlmFit again = fit.apply(glm.withSolver(solver).withCheckpoint(file));
    assertThat(estimates(again.model())).isEqualTo(estimates(straight.model()));
    assertThat(folder.toFile().list()).containsExactly("fit.checkpoint");
  }

  @Test
  void theDefaultMethodInMemoryAndOverBlocks() throws IOException {
    for (Family family : new Family[] {Family.poisson(), Family.multinomial()}) {
      Dataset data = Drawn.from(family, 4000, 24, 1).dataset();
      for (Glm glm : new Glm[] {Glm.of(family), Glm.of(family).withL2(1)}) {
        assertResumes(glm, AUTO, model -> model.fit(data));
        assertResumes(glm, AUTO, model -> model.fit(DataBlocks.of(cut(data, 2500))));
      }
    }
  }

  @Test
  void withoutADenseHessianAndInTheSpanOfTheRows() throws IOException {
    Dataset.SparseBuilder text = Dataset.sparseBuilder();
    for (int i = 0; i < 60; i++) {
      text.addRow(new int[] {i % 3, 3 + i % 11, 20 + i * 77}, new double[] {1, 1, 1}, i % 4 / 3);
    }
    Dataset data = text.build(20_000);
    assertResumes(Glm.binomial().withL2(5), AUTO, model -> model.fit(data));
    assertResumes(Glm.binomial().withL2(5), AUTO, model -> model.fit(DataBlocks.of(List.of(data))));
  }

  @Test
  void leastSquares() throws IOException {
    Dataset data = Drawn.from(Family.gaussian(), 300, 5, 2).dataset();
    assertResumes(Glm.gaussian(), AUTO, model -> model.fit(data));
  }

  @Test
  void theIncrementalMethod() throws IOException {
    Dataset data = Drawn.from(Family.binomial(), 120, 9, 3).dataset();
    IncrementalNewton solver = INCREMENTAL.withCycles(5).withStep(StepRule.adaptive());
    assertResumes(Glm.binomial().withL2(1), solver, model -> model.fit(data));
    assertResumes(Glm.binomial(), solver.withBlockSize(2), model -> model.fit(data));
  }

  @Test
  void anInterruptIsSavedAndStaysSet() {
    IncrementalNewton interrupted = AUTO.withListener(now -> Thread.currentThread().interrupt());
    GlmFit stopped = DEFAULT.withSolver(interrupted).withCheckpoint(file).fit(ROWS);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(stopped.status()).isEqualTo(Status.CANCELLED);
    assertThat(folder.toFile().list()).hasSize(1);
    assertThat(firstStepOf(AUTO)).isEqualTo(stopped.summary().iterations()).isPositive();
  }

  /** Resumes from the file, checks the end, and says where it began. */
  private int firstStepOf(IncrementalNewton solver) {
    int[] first = {Integer.MAX_VALUE};
    IncrementalNewton watched =
        solver.withListener(now -> first[0] = Math.min(first[0], now.iteration()));
    GlmFit fit = DEFAULT.withSolver(watched).withCheckpoint(file).fit(ROWS);
    double expected = DEFAULT.withSolver(solver).fit(ROWS).objective();
    assertThat(fit.objective()).isCloseTo(expected, within(1e-10 * Math.abs(expected)));
    return first[0];
  }

  @Test
  void formatOneLoadsForGood() throws IOException {
    Files.write(file, stored("default"));
    assertThat(firstStepOf(AUTO)).isEqualTo(2);
    Files.write(file, stored("incremental"));
    assertThat(firstStepOf(INCREMENTAL.withCycles(6))).isEqualTo(2);
  }

  private static byte[] stored(String name) throws IOException {
    try (InputStream in =
        CheckpointTest.class.getResourceAsStream("/format-1/" + name + ".checkpoint")) {
      return in.readAllBytes();
    }
  }

  @Test
  void anotherFitsCheckpointIsRefusedAndKept() throws IOException {
    byte[] bytes = stored("default");
    assertRefused(bytes, DEFAULT.withL2(2), ROWS, "another l2");
    assertRefused(bytes, Glm.gaussian().withL2(0.5), ROWS, "another family");
    assertRefused(bytes, DEFAULT.withIntercept(false), ROWS, "intercept");
    assertRefused(bytes, DEFAULT.withSolver(INCREMENTAL), ROWS, "another method");
    int[] swapped = new int[ROWS.rows()];
    Arrays.setAll(swapped, i -> i ^ 1);
    assertRefused(bytes, DEFAULT, LabelledRows.of(ROWS).select(swapped), "other data");
    double[] offsets = new double[ROWS.rows()];
    offsets[17] = 1e-300;
    assertRefused(bytes, DEFAULT, ROWS.withOffsets(offsets), "other data");
  }

  @Test
  void aCheckpointFromMemoryResumesOverBlocks() throws IOException {
    Files.write(file, stored("default"));
    GlmFit fit = DEFAULT.withCheckpoint(file).fit(DataBlocks.of(cut(ROWS, 7)));
    assertThat(fit.objective()).isCloseTo(DEFAULT.fit(ROWS).objective(), within(1e-8));
  }

  @Test
  void aDamagedCheckpointIsRefusedAndKept() throws IOException {
    byte[] bytes = stored("default");
    for (int at = 21; at < bytes.length; at += 41) {
      byte[] flipped = bytes.clone();
      flipped[at] ^= 4;
      assertRefused(flipped, DEFAULT, ROWS, "damaged");
      assertRefused(Arrays.copyOf(bytes, at), DEFAULT, ROWS, "damaged");
      CheckpointFuzzer.fuzzerTestOneInput(flipped);
    }
    assertRefused(new byte[] {'x', ',', 'y'}, DEFAULT, ROWS, "not a checkpoint");
    bytes[24] = 2;
    assertRefused(CheckpointFuzzer.sealed(bytes), DEFAULT, ROWS, "newer");
  }

  private void assertRefused(byte[] bytes, Glm glm, Dataset data, String reason)
      throws IOException {
    Files.write(file, bytes);
    assertThatThrownBy(() -> glm.withCheckpoint(file).fit(data))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(file + ": ")
        .hasMessageContaining(reason);
    assertThat(file).hasBinaryContent(bytes);
  }
}
