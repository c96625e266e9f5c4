package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.testing.FixestCase;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Absorbed categories and clustered errors on the GPU, against fixest. */
@Tag(Gpu.TAG)
class PanelFitsTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  static List<FixestCase> cases() {
    return FixestCase.all();
  }

  @ParameterizedTest
  @MethodSource("cases")
  void matchesFixest(FixestCase expected) {
    GlmFit fit = expected.check(Gpu.use(IncrementalNewton.create()));
    assertThat(fit.summary().backend()).isEqualTo("cuda");
  }
}
