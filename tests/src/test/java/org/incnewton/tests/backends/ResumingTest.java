package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Method;
import org.incnewton.testing.Drawn;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A checkpoint goes from the GPU to the CPU and back. */
@Tag(Gpu.TAG)
class ResumingTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void eachBackEndGoesOnFromTheOther(Method method, @TempDir Path folder) {
    Dataset data = Drawn.from(Family.poisson(), 120, 5, 1).dataset();
    IncrementalNewton solver = IncrementalNewton.create().withMethod(method).withBlockSize(40);
    IncrementalNewton cpu = solver.withBackend(BackendChoice.CPU);
    IncrementalNewton gpu = Gpu.use(solver);
    Glm glm = Glm.poisson().withL2(1);
    Glm kept = glm.withCheckpoint(folder.resolve("fit.checkpoint"));
    kept.withSolver(gpu.withCycles(1)).fit(data);
    kept.withSolver(cpu.withCycles(2)).fit(data);
    int[] firstStep = {Integer.MAX_VALUE};
    IncrementalNewton watched =
        gpu.withListener(now -> firstStep[0] = Math.min(firstStep[0], now.iteration()));
    GlmFit resumed = kept.withSolver(watched.withCycles(12)).fit(data);

    double expected = glm.withSolver(cpu.withCycles(12)).fit(data).objective();
    assertThat(firstStep[0]).isEqualTo(2);
    assertThat(resumed.summary().backend()).isEqualTo("cuda");
    assertThat(resumed.objective()).isCloseTo(expected, within(1e-10 * Math.abs(expected)));
  }
}
