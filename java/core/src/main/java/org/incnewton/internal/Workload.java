package org.incnewton.internal;

import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Speed;

/**
 * A rough count of a job's work, from which {@code auto} estimates its time on the CPU and on a
 * GPU. Start with {@link #of}, and add what applies.
 *
 * @param flops the arithmetic, in that precision
 * @param rowBytes the size of the rows
 * @param passes how often all the rows are read
 * @param resident whether the rows are in memory, and so may stay on a GPU that has room
 * @param hostShare the part of the arithmetic and the passes that the host does on any back end
 * @param sentBytes what crosses to or from a GPU, beside the rows
 * @param waits how often the host waits for a GPU
 */
public record Workload(
    double flops,
    Precision precision,
    double rowBytes,
    double passes,
    boolean resident,
    double hostShare,
    double sentBytes,
    double waits) {
  /** Loading CUDA's libraries, making a context and running the self-check. */
  static final double START_SECONDS = 1.5;

  /** The same on a GPU that is still open: allocating, and sending the labels. */
  static final double RESTART_SECONDS = 0.05;

  private static final double CORE_DOUBLE_FLOPS = 3e10;
  private static final double CORE_BANDWIDTH = 1.2e10;
  private static final double HOST_BANDWIDTH = 1e11;

  /** What the host can put through pinned buffers to a GPU, in bytes a second. */
  private static final double TRANSFER_RATE = 1e10;

  private static final double WAIT_SECONDS = 2e-5;

  /** The share of a GPU's peak rates, and of its memory, that a job can use. */
  private static final double USABLE = 0.7;

  /** So many float64 flops, all of which a GPU could take. */
  public static Workload of(double flops) {
    return of(flops, Precision.FLOAT64);
  }

  public static Workload of(double flops, Precision precision) {
    return new Workload(flops, precision, 0, 0, true, 0, 0, 0);
  }

  public Workload reading(double bytes, double times, boolean inMemory) {
    return new Workload(flops, precision, bytes, times, inMemory, hostShare, sentBytes, waits);
  }

  public Workload withHostShare(double share) {
    return new Workload(flops, precision, rowBytes, passes, resident, share, sentBytes, waits);
  }

  public Workload exchanging(double bytes, double times) {
    return new Workload(flops, precision, rowBytes, passes, resident, hostShare, bytes, times);
  }

  /** So many such jobs on the same rows. */
  public Workload times(double count) {
    return new Workload(
        count * flops,
        precision,
        rowBytes,
        count * passes,
        resident,
        hostShare,
        count * sentBytes,
        count * waits);
  }

  public double cpuSeconds(int threads) {
    double doubles = threads * CORE_DOUBLE_FLOPS;
    double bandwidth = Math.min(HOST_BANDWIDTH, threads * CORE_BANDWIDTH);
    return secondsAt(new Speed(2 * doubles, doubles, bandwidth, Double.POSITIVE_INFINITY));
  }

  /** Without the start, but with the transfers and the host's share on so many threads. */
  public double gpuSeconds(Speed gpus, int threads) {
    boolean rowsStay = resident && rowBytes <= USABLE * gpus.memory();
    double crossing = rowBytes * (rowsStay ? 1 : passes) + sentBytes;
    return crossing / TRANSFER_RATE
        + waits * WAIT_SECONDS
        + hostShare * cpuSeconds(threads)
        + (1 - hostShare) * secondsAt(gpus) / USABLE;
  }

  /** What the job would take on a GPU that computed at once and had room for anything. */
  double leastGpuSeconds(int threads) {
    double most = Double.POSITIVE_INFINITY;
    return gpuSeconds(new Speed(most, most, most, most), threads);
  }

  private double secondsAt(Speed speed) {
    return flops / speed.flops(precision) + passes * rowBytes / speed.bandwidth();
  }
}
