package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;

/** What the host still does for each {@link SmallWorkload} on one GPU, and on three. */
@Slow
class HostShareTest {
  @Test
  void theWholeFitStaysOnTheGpu() throws IOException {
    Emulator.directory();
    Shared.path("data/sums/football.csv");
    SmallWorkload[] all = SmallWorkload.values();
    List<CountedFits.Shares> fits =
        CountedFits.run("1,3", Stream.of(all).map(Enum::name).collect(Collectors.joining(",")));
    assertThat(fits).hasSize(2 * all.length);
    SoftAssertions.assertSoftly(
        softly -> {
          for (CountedFits.Shares fit : fits) {
            if (!fit.name().startsWith(SmallWorkload.HISTORY.name())) {
              softly.assertThat(fit.cells()).as("cells of %s", fit).isLessThanOrEqualTo(0.01);
            }
            softly.assertThat(fit.arithmetic()).as("arithmetic of %s", fit).isBetween(1e-9, 0.05);
            softly.assertThat(fit.passes()).as("passes of %s", fit).isLessThanOrEqualTo(1.25);
          }
        });
  }
}
