package org.incnewton.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressBarTest {
  @Test
  void appearsLateIsThrottledAndLeavesNothingBehind() {
    StringWriter screen = new StringWriter();
    AtomicLong nanos = new AtomicLong();
    ProgressBar bar = new ProgressBar(new PrintWriter(screen), nanos::get);
    bar.show("fitting", 0.1, "early");
    bar.clear();
    assertThat(screen.toString()).isEmpty();

    nanos.set(1_000_000_000);
    bar.show("fitting", 0.5, "due");
    bar.show("fitting", 0.6, "too soon");
    bar.clear();
    String line = "fitting [############............]  50%  due";
    assertThat(screen.toString()).isEqualTo(line + "\r" + " ".repeat(line.length()) + "\r");
  }

  @Test
  void theTimeLeftFollowsThePaceSinceTheFirstStep() {
    AtomicLong nanos = new AtomicLong();
    TimeLeft left = new TimeLeft(nanos::get);
    assertThat(left.at(0.5)).isEmpty();
    nanos.set(10_000_000_000L);
    assertThat(left.at(0.501)).isEmpty();
    assertThat(left.at(0.625)).isEqualTo("about 30 s left");
    nanos.set(600_000_000_000L);
    assertThat(left.at(0.75)).isEqualTo("about 10 min left");
    assertThat(left.at(0.5625)).isEqualTo("about 1 h 10 min left");
  }
}
