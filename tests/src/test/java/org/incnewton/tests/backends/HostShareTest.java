package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.assertj.core.api.SoftAssertions;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;

/** What the host still does for each {@link SmallWorkload} on one GPU, and on three. */
@Slow
class HostShareTest {
  @Test
  void theWholeFitStaysOnTheGpu() throws Exception {
    Emulator.directory();
    Shared.path("data/sums/football.csv");
    // A sum uses only the first device. It takes as long as all the others, so it runs beside them.
    FutureTask<List<CountedFits.Shares>> sum =
        new FutureTask<>(() -> CountedFits.run("1", SmallWorkload.HISTORY.name()));
    new Thread(sum).start();
    List<String> models =
        EnumSet.complementOf(EnumSet.of(SmallWorkload.HISTORY)).stream().map(Enum::name).toList();
    List<CountedFits.Shares> fits =
        new ArrayList<>(CountedFits.run("1,3", String.join(",", models)));
    fits.addAll(sum.get());
    assertThat(fits).hasSize(2 * models.size() + 1);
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
