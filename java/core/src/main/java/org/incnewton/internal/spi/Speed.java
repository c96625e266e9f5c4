package org.incnewton.internal.spi;

/**
 * What some processors can do in a second, by their makers' figures and never by a clock.
 *
 * @param singleFlops in float32
 * @param doubleFlops in float64
 * @param bandwidth of their memory, in bytes
 * @param memory the bytes that they hold
 */
public record Speed(double singleFlops, double doubleFlops, double bandwidth, double memory) {
  public double flops(Precision precision) {
    return precision == Precision.FLOAT32 ? singleFlops : doubleFlops;
  }

  public Speed plus(Speed other) {
    return new Speed(
        singleFlops + other.singleFlops,
        doubleFlops + other.doubleFlops,
        bandwidth + other.bandwidth,
        memory + other.memory);
  }
}
