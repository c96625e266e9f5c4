package org.incnewton.internal.cuda.driver;

import java.util.function.IntSupplier;
import jcuda.Pointer;
import jcuda.cudaDataType;
import jcuda.jcublas.cublasFillMode;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;
import jcuda.jcusolver.cusolverDnParams;
import org.incnewton.internal.cuda.loading.Api;
import org.incnewton.internal.spi.Precision;

/**
 * cuSOLVER's dense routines. Only a Cholesky factorisation waits for its result: the others can
 * fail by a bad argument alone, which their status reports at once.
 *
 * <p>Factorisations use the 32-bit interface, on fewer than 2³¹ entries at a time: JCusolver's
 * bindings of the 64-bit workspace queries take a Java array for a pointer, and crash the JVM.
 */
public final class Cusolver {
  private static final int LOWER = cublasFillMode.CUBLAS_FILL_MODE_LOWER;

  private final Device device;
  private final cusolverDnHandle handle;
  private final cusolverDnParams parameters;
  private final long info;

  Cusolver(Device device) {
    this.device = device;
    handle = device.handles().solver().handle();
    parameters = device.handles().solver().parameters();
    info = device.memory().scratch(DeviceMemory.Scratch.INFO, Integer.BYTES);
  }

  /**
   * Factors in place, a band at a time. Returns 0, or the order of the first minor that is not
   * positive.
   */
  public int cholesky(DeviceMatrix matrix, int n) {
    int most = device.memory().rowsAtOnce(n, matrix.bytes(1));
    for (int first = 0; first < n; first += most) {
      int size = Math.min(most, n - first);
      int next = first + size;
      DeviceMatrix corner = matrix.from(first, first);
      int failedOrder = factorCorner(corner, size);
      if (failedOrder > 0) {
        return first + failedOrder;
      }
      if (next < n) {
        DeviceMatrix band = matrix.from(first, next);
        device.blas().divideByTransposed(corner, size, band, n - next);
        device.blas().addProducts(-1, band, size, n - next, matrix.from(next, next));
      }
    }
    return 0;
  }

  private int factorCorner(DeviceMatrix corner, int n) {
    boolean single = corner.precision() == Precision.FLOAT32;
    Pointer a = corner.pointer();
    int pitch = Math.toIntExact(corner.pitch());
    int[] length = new int[1];
    call(
        "cuSOLVER's potrf_bufferSize",
        () ->
            single
                ? JCusolverDn.cusolverDnSpotrf_bufferSize(handle, LOWER, n, a, pitch, length)
                : JCusolverDn.cusolverDnDpotrf_bufferSize(handle, LOWER, n, a, pitch, length));
    Pointer work = workspace(length[0], corner.precision());
    call(
        "cuSOLVER's potrf",
        () ->
            single
                ? JCusolverDn.cusolverDnSpotrf(
                    handle, LOWER, n, a, pitch, work, length[0], DeviceBuffer.pointerTo(info))
                : JCusolverDn.cusolverDnDpotrf(
                    handle, LOWER, n, a, pitch, work, length[0], DeviceBuffer.pointerTo(info)));
    return device.downloadInts(info, 1)[0];
  }

  /**
   * Factors a batch in place, and gives each one's failure as {@link #cholesky} does.
   *
   * @param matrices the address of their addresses
   * @param like any one of them
   */
  public int[] choleskyOfEach(long matrices, DeviceMatrix like, int n, int count) {
    long infos = device.memory().scratch(DeviceMemory.Scratch.COUNTS, (long) count * Integer.BYTES);
    Pointer a = DeviceBuffer.pointerTo(matrices);
    Pointer results = DeviceBuffer.pointerTo(infos);
    int pitch = Math.toIntExact(like.pitch());
    call(
        "cuSOLVER's potrfBatched",
        () ->
            like.precision() == Precision.FLOAT32
                ? JCusolverDn.cusolverDnSpotrfBatched(handle, LOWER, n, a, pitch, results, count)
                : JCusolverDn.cusolverDnDpotrfBatched(handle, LOWER, n, a, pitch, results, count));
    return device.downloadInts(infos, count);
  }

  /** {@link #solve} for a batch: {@code factors} and {@code vectors} hold their addresses. */
  public void solveEach(long factors, DeviceMatrix like, int n, long vectors, int count) {
    Pointer a = DeviceBuffer.pointerTo(factors);
    Pointer b = DeviceBuffer.pointerTo(vectors);
    Pointer result = DeviceBuffer.pointerTo(info);
    int pitch = Math.toIntExact(like.pitch());
    call(
        "cuSOLVER's potrsBatched",
        () ->
            like.precision() == Precision.FLOAT32
                ? JCusolverDn.cusolverDnSpotrsBatched(
                    handle, LOWER, n, 1, a, pitch, b, n, result, count)
                : JCusolverDn.cusolverDnDpotrsBatched(
                    handle, LOWER, n, 1, a, pitch, b, n, result, count));
  }

  /** vector = (UᵀU)⁻¹ × vector, in the factor's precision. */
  public void solve(DeviceMatrix factor, int n, long vector) {
    int type =
        factor.precision() == Precision.FLOAT32 ? cudaDataType.CUDA_R_32F : cudaDataType.CUDA_R_64F;
    call(
        "cuSOLVER's potrs",
        () ->
            JCusolverDn.cusolverDnXpotrs(
                handle,
                parameters,
                LOWER,
                n,
                1,
                type,
                factor.pointer(),
                factor.pitch(),
                type,
                DeviceBuffer.pointerTo(vector),
                n,
                DeviceBuffer.pointerTo(info)));
  }

  /**
   * Leaves R in the top of a tall float64 matrix that is stored by columns. {@code taus} holds n
   * numbers.
   */
  public void qr(DeviceMatrix columns, int height, int n, long taus) {
    Pointer a = columns.pointer();
    int pitch = Math.toIntExact(columns.pitch());
    int[] length = new int[1];
    call(
        "cuSOLVER's geqrf_bufferSize",
        () -> JCusolverDn.cusolverDnDgeqrf_bufferSize(handle, height, n, a, pitch, length));
    Pointer work = workspace(length[0], Precision.FLOAT64);
    call(
        "cuSOLVER's geqrf",
        () ->
            JCusolverDn.cusolverDnDgeqrf(
                handle,
                height,
                n,
                a,
                pitch,
                DeviceBuffer.pointerTo(taus),
                work,
                length[0],
                DeviceBuffer.pointerTo(info)));
  }

  private Pointer workspace(long length, Precision precision) {
    return DeviceBuffer.pointerTo(
        device.memory().scratch(DeviceMemory.Scratch.SOLVER, length * precision.bytes()));
  }

  private void call(String name, IntSupplier routine) {
    device.handles().context.call(Api.SOLVER, name, routine);
  }
}
