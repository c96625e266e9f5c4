package org.incnewton.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Speed;
import org.junit.jupiter.api.Test;

class WorkloadTest {
  private static final Speed H100 = new Speed(67e12, 34e12, 3.35e12, 80e9);
  private static final Speed T4 = new Speed(8.1e12, 0.25e12, 320e9, 16e9);
  private static final int THREADS = 16;

  private static boolean wins(Speed gpu, Workload work) {
    return Workload.START_SECONDS + work.gpuSeconds(gpu, THREADS) < work.cpuSeconds(THREADS);
  }

  @Test
  void rowsThatCrossAtEveryPassNeedMuchArithmeticToPay() {
    Workload light = Workload.of(1e12).reading(200e9, 15, true);
    assertThat(light.gpuSeconds(H100, THREADS)).isCloseTo(15 * 20, withinPercentage(5));
    assertThat(wins(H100, light)).isFalse();
    assertThat(wins(H100.plus(H100).plus(H100).plus(H100), light)).isTrue();
    assertThat(wins(H100, Workload.of(1e15).reading(200e9, 15, true))).isTrue();
  }

  @Test
  void rowsInAFileCrossAtEveryPassHoweverFewTheyAre() {
    assertThat(wins(H100, Workload.of(0).reading(10e9, 60, true))).isTrue();
    assertThat(wins(H100, Workload.of(0).reading(10e9, 60, false))).isFalse();
  }

  @Test
  void theHostsShareAndTheWaitsCount() {
    Workload work = Workload.of(2e12);
    assertThat(wins(H100, work)).isTrue();
    assertThat(wins(H100, work.withHostShare(0.75))).isFalse();
    assertThat(wins(H100, work.withHostShare(0.75).times(10))).isTrue();
    assertThat(wins(H100, work.exchanging(0, 1e6))).isFalse();
    assertThat(wins(H100, work.exchanging(1e11, 0))).isFalse();
  }

  @Test
  void aCardForFloat32WinsOnlyInFloat32() {
    assertThat(wins(T4, Workload.of(1e14, Precision.FLOAT32))).isTrue();
    assertThat(wins(T4, Workload.of(1e14))).isFalse();
  }
}
