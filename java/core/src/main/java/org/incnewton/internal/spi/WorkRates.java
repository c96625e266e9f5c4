package org.incnewton.internal.spi;

/**
 * What a back end's work costs, in the time that one of its devices takes to stream a dense entry
 * from memory. They follow from what kind of device it is, never from a clock.
 *
 * @param flops float32 flops in that time
 * @param doubleCost of a float64 flop, in float32 flops
 * @param denseClass what a further class adds to a dense entry
 * @param sparseEntry an entry of a sparse row in a pass, for each class
 * @param sparseUpdate adding one product of two sparse entries to a Hessian
 * @param rowOverhead a row's loss, for each class
 * @param latency starting a piece of work that waits for the one before
 * @param hostEntry fetching an entry of a vector to the host, working on it, and sending it back
 * @param devices that share the rows
 * @param triangleSize the memory that a triangle takes, in triangles: 2 where it is kept as a
 *     square
 */
public record WorkRates(
    double flops,
    double doubleCost,
    double denseClass,
    double sparseEntry,
    double sparseUpdate,
    double rowOverhead,
    double latency,
    double hostEntry,
    int devices,
    int triangleSize) {
  public static final WorkRates CPU = new WorkRates(80, 2, 0.15, 3, 2.5, 20, 0, 0, 1, 1);

  /** A {@link #hostEntry} takes about as long as the host does to stream this many. */
  private static final double STREAMED_PER_HOST_ENTRY = 15;

  /** The cost of one unit of the CPU's work, which is 1 on the CPU itself. */
  public double hostSlowness() {
    return Math.max(1, hostEntry / STREAMED_PER_HOST_ENTRY);
  }
}
