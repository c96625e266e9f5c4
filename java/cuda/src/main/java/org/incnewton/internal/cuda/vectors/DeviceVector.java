package org.incnewton.internal.cuda.vectors;

import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.CentredDiagonal;
import org.incnewton.internal.vector.Centring;
import org.incnewton.internal.vector.Ridge;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;

/**
 * {@link Vector} on a GPU, by the kernels of vectors.cu. It crosses only when the other side asks.
 */
public final class DeviceVector implements Vector {
  /** A sum gives each block this many entries, so that a short one is a single launch. */
  private static final int SUMMED_BY_A_BLOCK = 16 * KernelModule.BLOCK;

  /** Which copy holds the entries. */
  private enum Place {
    HOST,
    DEVICE,
    BOTH
  }

  private final DeviceVectors space;
  private final Device device;
  private final KernelModule kernels;
  private final int length;
  private final long address;
  private @Nullable double[] host;
  private Place place;

  /** With no array it holds zeros. */
  DeviceVector(DeviceVectors space, int length, @Nullable double[] entries) {
    this.space = space;
    this.length = length;
    device = space.device;
    kernels = device.kernels(DeviceVectors.KERNELS);
    address = space.allocate(length);
    host = entries;
    place = entries == null ? Place.DEVICE : Place.HOST;
  }

  @Override
  public double[] read() {
    if (host == null) {
      host = new double[length];
    }
    if (place == Place.DEVICE) {
      device.download(address, Precision.FLOAT64, host, length);
      place = Place.BOTH;
    }
    return host;
  }

  @Override
  public double[] edit() {
    double[] entries = read();
    place = Place.HOST;
    return entries;
  }

  @Override
  public double[] replace() {
    place = Place.HOST;
    return read();
  }

  @Override
  public void readStart(double[] into) {
    device.download(source(this), Precision.FLOAT64, into, into.length);
  }

  @Override
  public void writeStart(double[] values) {
    if (values.length < length) {
      source(this);
    }
    overwrite(to -> device.upload(values, Precision.FLOAT64, to));
  }

  /** The address of a vector that a kernel will read. */
  public static long source(Vector vector) {
    DeviceVector own = (DeviceVector) vector;
    if (own.place == Place.HOST) {
      own.device.upload(own.read(), Precision.FLOAT64, own.address);
      own.place = Place.BOTH;
    }
    return own.address;
  }

  /** Queues work that changes it, at the address that {@code work} is given. */
  public void change(LongConsumer work) {
    source(this);
    overwrite(work);
  }

  /** The same for work that reads none of its entries. */
  public void overwrite(LongConsumer work) {
    work.accept(address);
    place = Place.DEVICE;
  }

  private long bytes() {
    return (long) length * Double.BYTES;
  }

  @Override
  public void clear() {
    overwrite(to -> device.clear(to, bytes()));
  }

  @Override
  public void copyFrom(Vector source) {
    overwrite(to -> device.copy(source(source), to, bytes()));
  }

  @Override
  public void combine(Vector base, Scalar multiplier, Vector step) {
    combine(source(base), multiplier, step);
  }

  @Override
  public void scale(Scalar multiplier) {
    if (!multiplier.isKnown() || multiplier.value() != 1) {
      combine(Struct.NULL, multiplier, this);
    }
  }

  private void combine(long base, Scalar multiplier, Vector step) {
    overwrite(
        to ->
            kernels.launch(
                "combine",
                device.blocksFor(length),
                base,
                space.scalars().argument(multiplier),
                source(step),
                to,
                length));
  }

  @Override
  public void multiplyEach(Vector multipliers) {
    multiplyEach(source(multipliers));
  }

  /** The same for multipliers at an address. */
  public void multiplyEach(long multipliers) {
    change(at -> kernels.launch("multiplyEach", device.blocksFor(length), at, multipliers, length));
  }

  @Override
  public void addProducts(Vector a, Vector b) {
    change(
        at ->
            kernels.launch(
                "addProducts", device.blocksFor(length), at, source(a), source(b), length));
  }

  @Override
  public void clearWhere(Vector marks) {
    change(at -> kernels.launch("clearWhere", device.blocksFor(length), at, source(marks), length));
  }

  /** Runs a kernel whose last arguments are the length and where each block leaves its part. */
  private Scalar sum(String kernel, Object... arguments) {
    int blocks = device.blocksFor(length, SUMMED_BY_A_BLOCK);
    LongConsumer launch =
        parts ->
            kernels.launch(
                kernel,
                blocks,
                Stream.concat(Stream.of(arguments), Stream.of(length, parts)).toArray());
    if (blocks == 1) {
      return space.scalars().produce(1, launch).get(0);
    }
    DeviceMatrix parts =
        device.memory().scratch(DeviceMemory.Scratch.SLICES, blocks, 1, Precision.FLOAT64);
    launch.accept(parts.address());
    return space
        .scalars()
        .produce(1, total -> MatrixKernels.sumSlices(device, parts, blocks, 1, total))
        .get(0);
  }

  @Override
  public Scalar dot(Vector other) {
    return sum("sumProducts", source(this), source(other));
  }

  @Override
  public Scalar sumOfSquares(double unit, double[] weights) {
    return sum(
        "sumSquares", source(this), unit, space.constant(DeviceVectors.Constant.WEIGHTS, weights));
  }

  @Override
  public Scalar addRidge(Ridge ridge, Vector point) {
    if (ridge.l2() == 0) {
      return Scalar.of(0);
    }
    long factors = space.constant(DeviceVectors.Constant.RIDGE_FACTORS, ridge.ridgeFactors());
    Scalar value =
        sum("addRidge", source(this), source(point), ridge.l2(), factors, ridge.columns() + 1);
    place = Place.DEVICE;
    return value;
  }

  @Override
  public void gradientToScaled(Centring centring) {
    int width = centring.centers().length + 1;
    long centers = space.constant(DeviceVectors.Constant.CENTERS, centring.centers());
    Struct scales = Struct.of(space.constant(DeviceVectors.Constant.SCALES, centring.scales()), 0L);
    centreColumns(centers, scales, project(centring, width), width);
  }

  @Override
  public void stepToUser(Centring centring) {
    int width = centring.centers().length + 1;
    project(centring, width);
    long centers = space.constant(DeviceVectors.Constant.CENTERS, centring.centers());
    uncentre(
        centers,
        space.constant(DeviceVectors.Constant.SCALES, centring.scales()),
        Struct.NULL,
        width);
  }

  @Override
  public void divide(CentredDiagonal diagonal) {
    int width = diagonal.means.length + 1;
    long means = space.constant(DeviceVectors.Constant.MEANS, diagonal.means);
    long inverses =
        space.constant(DeviceVectors.Constant.INVERSES, diagonal, () -> diagonal.inverses);
    centreColumns(means, Struct.of(inverses + Double.BYTES, (long) width), Struct.NULL, width);
    uncentre(means, Struct.NULL, inverses, width);
  }

  /** Returns the address of a 1 for each fixed place, or a null pointer if there is none. */
  private long project(Centring centring, int width) {
    long fixed =
        centring.fixedCount() == 0
            ? Struct.NULL
            : space.constant(
                DeviceVectors.Constant.FIXED,
                List.of(centring, centring.fixedCount()),
                () ->
                    IntStream.range(0, width)
                        .mapToDouble(j -> centring.isFixed(j) ? 1 : 0)
                        .toArray());
    if (fixed != Struct.NULL || length > width) {
      change(
          at ->
              kernels.launch("project", device.blocksFor(width), at, fixed, width, length / width));
    }
    return fixed;
  }

  private void centreColumns(long centers, Struct scales, long fixed, int width) {
    change(
        at ->
            kernels.launch(
                "centreColumns",
                device.blocksFor(length),
                at,
                centers,
                scales,
                fixed,
                width,
                length));
  }

  private void uncentre(long centers, long scales, long interceptFactors, int width) {
    int classes = length / width;
    int chunks = device.blocksFor(width, SUMMED_BY_A_BLOCK);
    long count = (long) classes * chunks;
    long parts = device.memory().scratch(DeviceMemory.Scratch.SLICES, count * Double.BYTES);
    change(
        at -> {
          kernels.launch(
              "scaleColumns",
              device.blocksFor(count, 1),
              at,
              centers,
              scales,
              width,
              classes,
              chunks,
              parts);
          kernels.launch(
              "shiftIntercepts",
              device.blocksFor(classes),
              at,
              interceptFactors,
              width,
              classes,
              chunks,
              parts);
        });
  }
}
