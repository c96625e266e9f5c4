package org.incnewton.internal.cuda.driver;

import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Speed;

/**
 * What a GPU says of itself.
 *
 * @param capability 80 for sm_80
 * @param bandwidth of its memory, in bytes a second
 * @param doubleRatio how many times slower float64 is than float32
 */
public record Card(
    int capability,
    int multiprocessors,
    long bytes,
    double hertz,
    double bandwidth,
    int doubleRatio) {

  /** For a card that does not say how fast it is. */
  private static final double LEAST_BANDWIDTH = 1e11;

  private static final double LEAST_FLOPS = 1e11;

  public Speed speed() {
    return new Speed(
        Math.max(LEAST_FLOPS, peak(Precision.FLOAT32)),
        Math.max(LEAST_FLOPS, peak(Precision.FLOAT64)),
        Math.max(LEAST_BANDWIDTH, bandwidth),
        bytes);
  }

  /** Whether it is one of the many cards that are built for float32. */
  public boolean hasSlowDoubles() {
    return doubleRatio > 4;
  }

  /** Tensor cores take TF32 from Ampere on. */
  public boolean hasTf32() {
    return capability >= 80;
  }

  /** Flops a second without tensor cores. A multiprocessor has 128 float32 lanes from sm_86 on. */
  public double peak(Precision precision) {
    double single = 2.0 * (capability <= 80 ? 64 : 128) * multiprocessors * hertz;
    return precision == Precision.FLOAT32 ? single : single / Math.max(1, doubleRatio);
  }
}
