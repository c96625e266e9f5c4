package org.incnewton.internal.cuda.matrix;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;

/** {@link Curvature} on a GPU. A fit in memory brings only vectors back from it. */
public final class CudaCurvature implements Curvature {
  private final Device device;
  private final KernelModule kernels;
  private final int n;
  private final Precision precision;
  private final Square hessian;
  private final Square factor;

  public CudaCurvature(Device device, int dimension, Precision precision) {
    this.device = device;
    this.precision = precision;
    n = dimension;
    kernels = device.kernels(MatrixKernels.SOURCE);
    hessian = new Square(device, n, precision);
    factor = new Square(device, n, precision);
  }

  /** H, for a caller whose rows are on the device: see {@link Cublas#addProducts}. */
  public DeviceMatrix hessian() {
    return hessian.get();
  }

  /** U. */
  public DeviceMatrix upper() {
    return factor.get();
  }

  /** Queues U = H + diag(shift), for a caller that then factors U in place. */
  public void startFactor(long shift) {
    kernels.launch(
        "copyShifted" + upper().bits(), device.blocksFor(n, 1), hessian(), n, shift, upper());
  }

  /** What folds rows that are on the device into U. */
  public BlockedUpdate factorUpdate() {
    if (precision != Precision.FLOAT64) {
      throw new IllegalStateException("a factor is updated in float64 only");
    }
    return new BlockedUpdate(device, factor.get(), n);
  }

  @Override
  public int dimension() {
    return n;
  }

  @Override
  public void clear() {
    hessian.clear();
  }

  @Override
  public void scale(double multiplier) {
    DeviceMatrix matrix = hessian();
    kernels.launch("scale" + matrix.bits(), device.blocksFor(n, 1), matrix, n, multiplier);
  }

  @Override
  public void addDiagonal(double[] diagonal) {
    addDiagonal(hessian(), n, send(diagonal, Precision.FLOAT64));
  }

  private void addDiagonal(DeviceMatrix matrix, int length, long diagonal) {
    kernels.launch(
        "addDiagonal" + matrix.bits(),
        device.blocksFor(length, KernelModule.BLOCK),
        matrix,
        length,
        diagonal);
  }

  @Override
  public void addRows(double[][] rows, int count) {
    DeviceMatrix matrix = hessian();
    sendRows(
        rows,
        count,
        precision,
        (panel, first, size) -> device.blas().addProducts(panel, size, n, matrix));
  }

  @Override
  public void addMatrix(double[][] addend) {
    addTriangle(addend, hessian());
  }

  @Override
  public void add(Curvature other) {
    MatrixKernels.addBand(device, ((CudaCurvature) other).hessian(), 0, n, n, hessian());
  }

  private void addTriangle(double[][] addend, DeviceMatrix matrix) {
    sendRows(
        addend,
        n,
        Precision.FLOAT64,
        (band, first, size) -> MatrixKernels.addBand(device, band, first, size, n, matrix));
  }

  @Override
  public void diagonal(double[] diagonal) {
    readDiagonal(hessian(), diagonal);
  }

  private void readDiagonal(DeviceMatrix matrix, double[] diagonal) {
    long vector = vectorSpace();
    MatrixKernels.copyDiagonal(device, matrix, n, vector);
    device.download(vector, Precision.FLOAT64, diagonal, n);
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    DeviceMatrix matrix = hessian();
    long result = device.memory().scratch(DeviceMemory.Scratch.TOTALS, (long) n * Double.BYTES);
    device.blas().multiplySymmetric(matrix, n, send(vector, precision), result);
    device.download(result, precision, product, n);
  }

  @Override
  public int factor(double[] shift) {
    DeviceMatrix upper = factor.get();
    startFactor(send(shift, Precision.FLOAT64));
    int failedOrder = device.solver().cholesky(upper, n);
    // cuSOLVER does not promise to stop at a pivot that is infinite or NaN.
    double[] pivots = new double[n];
    readDiagonal(upper, pivots);
    for (int j = 0; j < n; j++) {
      if (j == failedOrder - 1 || !(pivots[j] > 0 && pivots[j] < Double.POSITIVE_INFINITY)) {
        return j;
      }
    }
    return FACTORED;
  }

  @Override
  public void resetFactor(double[] diagonal) {
    factor.clear();
    addDiagonal(factor.get(), n, sendRoots(diagonal));
  }

  @Override
  public void updateFactor(double[][] rows, int count) {
    BlockedUpdate update = factorUpdate();
    sendRows(rows, count, Precision.FLOAT64, (panel, first, size) -> update.fold(panel, size));
  }

  /** The update destroys its rows, so they are copied a band at a time. */
  @Override
  public void updateFactor(Curvature other) {
    BlockedUpdate update = factorUpdate();
    DeviceMatrix addend = ((CudaCurvature) other).upper();
    int most = device.memory().rowsAtOnce(n, (long) n * Double.BYTES);
    DeviceMatrix panel =
        device.memory().scratch(DeviceMemory.Scratch.PANEL, most, n, Precision.FLOAT64);
    for (int first = 0; first < n; first += most) {
      int size = Math.min(most, n - first);
      device.clear(panel.address(), panel.bytes(size));
      MatrixKernels.addBand(
          device, addend.from(first, first), 0, size, n - first, panel.from(0, first));
      update.fold(panel, size);
    }
  }

  @Override
  public void updateFactorDiagonal(double[] diagonal) {
    BlockedUpdate update = factorUpdate();
    int[] columns = IntStream.range(0, n).filter(j -> diagonal[j] != 0).toArray();
    if (columns.length == 0) {
      return;
    }
    long roots = sendRoots(diagonal);
    int end = columns[columns.length - 1] + 1;
    int most = device.memory().rowsAtOnce(end - columns[0], (long) n * Double.BYTES);
    DeviceMatrix panel =
        device.memory().scratch(DeviceMemory.Scratch.PANEL, most, n, Precision.FLOAT64);
    for (int first = columns[0]; first < end; first += most) {
      int size = Math.min(most, end - first);
      device.clear(panel.address(), panel.bytes(size));
      addDiagonal(panel.from(0, first), size, roots + (long) first * Double.BYTES);
      update.fold(panel, size);
    }
  }

  @Override
  public void factorDiagonal(double[] diagonal) {
    readDiagonal(factor.get(), diagonal);
  }

  @Override
  public void multiplyFactor(double[] vector, double[] product) {
    DeviceMatrix upper = factor.get();
    long address = send(vector, precision);
    device.blas().multiplyUpper(upper, n, address);
    device.download(address, precision, product, n);
  }

  @Override
  public void solve(double[] vector) {
    DeviceMatrix upper = factor.get();
    long address = send(vector, precision);
    device.solver().solve(upper, n, address);
    device.download(address, precision, vector, n);
  }

  @Override
  public double[][] readHessian() {
    return hessian.read();
  }

  @Override
  public double[][] readFactor() {
    return factor.read();
  }

  @Override
  public void writeFactor(double[][] upper) {
    factor.clear();
    addTriangle(upper, factor.get());
  }

  @Override
  public void snapshot() {
    hessian.snapshot();
    factor.snapshot();
  }

  @Override
  public void restore() {
    hessian.restore();
    factor.restore();
  }

  @Override
  public void close() {
    hessian.close();
    factor.close();
  }

  private long vectorSpace() {
    return device.memory().scratch(DeviceMemory.Scratch.VECTOR, (long) n * Double.BYTES);
  }

  private long send(double[] vector, Precision as) {
    long address = vectorSpace();
    device.upload(new double[][] {vector}, 0, 1, n, as, address);
    return address;
  }

  private long sendRoots(double[] diagonal) {
    return send(Arrays.stream(diagonal).map(Math::sqrt).toArray(), Precision.FLOAT64);
  }

  private interface PanelUse {
    void accept(DeviceMatrix panel, int first, int size);
  }

  private void sendRows(double[][] rows, int count, Precision as, PanelUse use) {
    int most = device.memory().rowsAtOnce(count, (long) n * as.bytes());
    DeviceMatrix panel = device.memory().scratch(DeviceMemory.Scratch.PANEL, most, n, as);
    for (int first = 0; first < count; first += most) {
      int size = Math.min(most, count - first);
      device.upload(rows, first, first + size, n, as, panel.address());
      use.accept(panel, first, size);
    }
  }
}
