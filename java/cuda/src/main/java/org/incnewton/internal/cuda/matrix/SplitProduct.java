package org.incnewton.internal.cuda.matrix;

import java.util.stream.IntStream;
import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.spi.Precision;

/**
 * AᵀB for two tall panels. Its result is too small to occupy a GPU, so the rows are split into
 * parts whose products are found side by side, to be added afterwards.
 */
public final class SplitProduct {
  /** cuBLAS gives a multiprocessor a tile of results about this long on each side. */
  private static final int TILE = 128;

  /** A part of fewer rows would spend its time on writing its result. */
  private static final int LEAST_ROWS = 64;

  private SplitProduct() {}

  /** The parts that give every multiprocessor two tiles of an m × n result, if there is room. */
  public static int partsFor(Device device, double rows, int m, int n, Precision precision) {
    long tiles = tilesAlong(m) * tilesAlong(n);
    double wanted = Math.ceil(2.0 * device.card().multiprocessors() / (double) tiles);
    long bytes = m * DeviceMatrix.alignedPitch(n) * precision.bytes();
    return device.memory().rowsAtOnce((int) Math.min(wanted, rows / LEAST_ROWS), bytes);
  }

  /**
   * Cuts the upper triangle of an n × n result into bands of rows with about equal areas. Each
   * band's product begins at the diagonal, so three of them take two thirds of the square's flops.
   *
   * @return where each band starts, and then n
   */
  public static int[] bands(int n, int most) {
    IntStream starts =
        IntStream.range(0, most)
            .map(k -> TILE * (int) Math.round(n * (1 - Math.sqrt(1 - (double) k / most)) / TILE))
            .filter(start -> start == 0 || start + TILE <= n);
    return IntStream.concat(starts, IntStream.of(n)).distinct().toArray();
  }

  /** {@link #partsFor} the band that needs the most. */
  public static int partsFor(Device device, double rows, int[] bands, Precision precision) {
    int n = bands[bands.length - 1];
    int most = 1;
    for (int k = 1; k < bands.length; k++) {
      most =
          Math.max(
              most, partsFor(device, rows, bands[k] - bands[k - 1], n - bands[k - 1], precision));
    }
    return device.memory().rowsAtOnce(most, n * DeviceMatrix.alignedPitch(n) * precision.bytes());
  }

  /** Adds to the upper triangle of each of {@code used} parts its rows' share of AᵀA. */
  public static void addTriangles(
      Device device, DeviceMatrix a, int rows, int[] bands, int used, DeviceMatrix parts) {
    int n = bands[bands.length - 1];
    for (int k = 1; k < bands.length; k++) {
      int first = bands[k - 1];
      Cublas.Sizes sizes = new Cublas.Sizes(bands[k] - first, n - first, rows, used);
      DeviceMatrix band = a.from(0, first);
      multiply(
          device, sizes, band, band, 1, Cublas.Operand.plain(parts.from(first, first)).every(n));
    }
  }

  /** Whether the triangle of an n × n result has a tile for every multiprocessor. */
  public static boolean triangleFills(Device device, int n) {
    return tilesAlong(n) * (tilesAlong(n) + 1) / 2 >= device.card().multiprocessors();
  }

  private static long tilesAlong(int side) {
    return Math.max(1, (side + TILE - 1L) / TILE);
  }

  /** As many of the parts as these rows are worth. */
  public static int partsUsed(int rows, int parts) {
    return Math.max(1, Math.min(parts, rows / LEAST_ROWS));
  }

  /**
   * Sets each part to beta × itself plus its rows' product.
   *
   * @param sizes of the whole: its depth is the panels' rows, and its batch the number of parts
   * @param parts one below the other
   */
  public static void multiply(
      Device device,
      Cublas.Sizes sizes,
      DeviceMatrix a,
      DeviceMatrix b,
      int beta,
      DeviceMatrix parts) {
    multiply(device, sizes, a, b, beta, Cublas.Operand.plain(parts).every(sizes.rows()));
  }

  private static void multiply(
      Device device,
      Cublas.Sizes sizes,
      DeviceMatrix a,
      DeviceMatrix b,
      int beta,
      Cublas.Operand parts) {
    int each = sizes.depth() / sizes.batch();
    int done = each * sizes.batch();
    device
        .blas()
        .multiply(
            new Cublas.Sizes(sizes.rows(), sizes.columns(), each, sizes.batch()),
            1,
            Cublas.Operand.transposeOf(a).every(each),
            Cublas.Operand.plain(b).every(each),
            beta,
            parts);
    if (done < sizes.depth()) {
      device
          .blas()
          .multiply(
              new Cublas.Sizes(sizes.rows(), sizes.columns(), sizes.depth() - done, 1),
              1,
              Cublas.Operand.transposeOf(a.from(done, 0)),
              Cublas.Operand.plain(b.from(done, 0)),
              1,
              parts);
    }
  }
}
