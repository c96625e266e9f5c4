package org.incnewton.internal.cuda;

import java.util.function.IntSupplier;
import jcuda.Pointer;
import jcuda.cudaDataType;
import jcuda.jcublas.cublasFillMode;
import jcuda.jcusolver.JCusolverDn;
import jcuda.jcusolver.cusolverDnHandle;
import jcuda.jcusolver.cusolverDnParams;
import jcuda.runtime.cudaStream_t;
import org.incnewton.DeviceException;
import org.incnewton.internal.spi.Precision;

/**
 * cuSOLVER's dense routines. Each waits for its result and checks its info.
 *
 * <p>Factorisations use the 32-bit interface, on fewer than 2³¹ entries at a time: JCusolver's
 * bindings of the 64-bit workspace queries take a Java array for a pointer, and crash the JVM.
 */
final class Solver {
  private static final int LOWER = cublasFillMode.CUBLAS_FILL_MODE_LOWER;

  private final Device device;
  private final cusolverDnHandle handle = new cusolverDnHandle();
  private final cusolverDnParams parameters = new cusolverDnParams();
  private final DeviceBuffer info;

  Solver(Device device) {
    this.device = device;
    call("cusolverDnCreate", () -> JCusolverDn.cusolverDnCreate(handle));
    device.atClose(() -> JCusolverDn.cusolverDnDestroy(handle));
    call(
        "cusolverDnSetStream",
        () -> JCusolverDn.cusolverDnSetStream(handle, new cudaStream_t(device.work)));
    call("cusolverDnCreateParams", () -> JCusolverDn.cusolverDnCreateParams(parameters));
    device.atClose(() -> JCusolverDn.cusolverDnDestroyParams(parameters));
    info = device.memory().zeros(Integer.BYTES);
  }

  /**
   * Factors in place, a band at a time. Returns 0, or the order of the first minor that is not
   * positive.
   */
  int cholesky(DeviceMatrix matrix, int n) {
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
    return run(
        "cuSOLVER's potrf",
        () ->
            single
                ? JCusolverDn.cusolverDnSpotrf(
                    handle, LOWER, n, a, pitch, work, length[0], info.handle)
                : JCusolverDn.cusolverDnDpotrf(
                    handle, LOWER, n, a, pitch, work, length[0], info.handle));
  }

  /** vector = (UᵀU)⁻¹ × vector, in the factor's precision. */
  void solve(DeviceMatrix factor, int n, long vector) {
    int type =
        factor.precision() == Precision.FLOAT32 ? cudaDataType.CUDA_R_32F : cudaDataType.CUDA_R_64F;
    run(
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
                info.handle));
  }

  /**
   * Leaves R in the top of a tall float64 matrix that is stored by columns. {@code taus} holds n
   * numbers.
   */
  void qr(DeviceMatrix columns, int height, int n, long taus) {
    Pointer a = columns.pointer();
    int pitch = Math.toIntExact(columns.pitch());
    int[] length = new int[1];
    call(
        "cuSOLVER's geqrf_bufferSize",
        () -> JCusolverDn.cusolverDnDgeqrf_bufferSize(handle, height, n, a, pitch, length));
    Pointer work = workspace(length[0], Precision.FLOAT64);
    run(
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
                info.handle));
  }

  private Pointer workspace(long length, Precision precision) {
    return DeviceBuffer.pointerTo(
        device.memory().scratch(DeviceMemory.Scratch.SOLVER, length * precision.bytes()));
  }

  private int run(String name, IntSupplier routine) {
    call(name, routine);
    int result = device.downloadInt(info.address());
    if (result < 0) {
      throw new DeviceException(name + " refused its argument " + -result);
    }
    return result;
  }

  private void call(String name, IntSupplier routine) {
    device.context.call(Api.SOLVER, name, routine);
  }
}
