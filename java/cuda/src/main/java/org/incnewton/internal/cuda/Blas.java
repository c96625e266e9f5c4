package org.incnewton.internal.cuda;

import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasDiagType;
import jcuda.jcublas.cublasFillMode;
import jcuda.jcublas.cublasHandle;
import jcuda.jcublas.cublasOperation;
import jcuda.jcublas.cublasSideMode;
import jcuda.runtime.cudaStream_t;
import org.incnewton.internal.spi.Precision;

/** cuBLAS on the upper triangle by rows, which it knows as the lower triangle by columns. */
public final class Blas {
  private static final int LOWER = cublasFillMode.CUBLAS_FILL_MODE_LOWER;

  private final Context context;
  private final cublasHandle handle = new cublasHandle();

  Blas(Device device) {
    context = device.context;
    context.call(Api.BLAS, "cublasCreate", () -> JCublas2.cublasCreate(handle));
    device.atClose(() -> JCublas2.cublasDestroy(handle));
    context.call(
        Api.BLAS,
        "cublasSetStream",
        () -> JCublas2.cublasSetStream(handle, new cudaStream_t(device.work)));
  }

  /** sum += Σ z zᵀ over the first {@code count} rows z, each of length n. */
  public void addProducts(DeviceMatrix rows, int count, int n, DeviceMatrix sum) {
    addProducts(1, rows, count, n, sum);
  }

  void addProducts(int sign, DeviceMatrix rows, int count, int n, DeviceMatrix sum) {
    Syrk routine = isSingle(sum) ? JCublas2::cublasSsyrk : JCublas2::cublasDsyrk;
    Pointer one = scalar(1, sum);
    context.call(
        Api.BLAS,
        "cuBLAS's syrk",
        () ->
            routine.call(
                handle,
                LOWER,
                cublasOperation.CUBLAS_OP_N,
                n,
                count,
                scalar(sign, sum),
                rows.pointer(),
                pitch(rows),
                one,
                sum.pointer(),
                pitch(sum)));
  }

  /** band = U⁻ᵀ × band, where U is n × n and the band has n rows of the given length. */
  void divideByTransposed(DeviceMatrix upper, int n, DeviceMatrix band, int length) {
    Trsm routine = isSingle(upper) ? JCublas2::cublasStrsm : JCublas2::cublasDtrsm;
    context.call(
        Api.BLAS,
        "cuBLAS's trsm",
        () ->
            routine.call(
                handle,
                cublasSideMode.CUBLAS_SIDE_RIGHT,
                LOWER,
                cublasOperation.CUBLAS_OP_T,
                cublasDiagType.CUBLAS_DIAG_NON_UNIT,
                length,
                n,
                scalar(1, upper),
                upper.pointer(),
                pitch(upper),
                band.pointer(),
                pitch(band)));
  }

  /** product = matrix × vector, in the matrix's precision. */
  void multiplySymmetric(DeviceMatrix matrix, int n, long vector, long product) {
    Symv routine = isSingle(matrix) ? JCublas2::cublasSsymv : JCublas2::cublasDsymv;
    context.call(
        Api.BLAS,
        "cuBLAS's symv",
        () ->
            routine.call(
                handle,
                LOWER,
                n,
                scalar(1, matrix),
                matrix.pointer(),
                pitch(matrix),
                DeviceBuffer.pointerTo(vector),
                1,
                scalar(0, matrix),
                DeviceBuffer.pointerTo(product),
                1));
  }

  /** vector = U × vector, in the matrix's precision. */
  void multiplyUpper(DeviceMatrix upper, int n, long vector) {
    Trmv routine = isSingle(upper) ? JCublas2::cublasStrmv : JCublas2::cublasDtrmv;
    context.call(
        Api.BLAS,
        "cuBLAS's trmv",
        () ->
            routine.call(
                handle,
                LOWER,
                cublasOperation.CUBLAS_OP_T,
                cublasDiagType.CUBLAS_DIAG_NON_UNIT,
                n,
                upper.pointer(),
                pitch(upper),
                DeviceBuffer.pointerTo(vector),
                1));
  }

  private static boolean isSingle(DeviceMatrix matrix) {
    return matrix.precision() == Precision.FLOAT32;
  }

  private static int pitch(DeviceMatrix matrix) {
    return Math.toIntExact(matrix.pitch());
  }

  private static Pointer scalar(int value, DeviceMatrix like) {
    return isSingle(like) ? Pointer.to(new float[] {value}) : Pointer.to(new double[] {value});
  }

  private interface Syrk {
    int call(
        cublasHandle handle,
        int fill,
        int operation,
        int n,
        int k,
        Pointer alpha,
        Pointer a,
        int lda,
        Pointer beta,
        Pointer c,
        int ldc);
  }

  private interface Trsm {
    int call(
        cublasHandle handle,
        int side,
        int fill,
        int operation,
        int diagonal,
        int m,
        int n,
        Pointer alpha,
        Pointer a,
        int lda,
        Pointer b,
        int ldb);
  }

  private interface Symv {
    int call(
        cublasHandle handle,
        int fill,
        int n,
        Pointer alpha,
        Pointer a,
        int lda,
        Pointer x,
        int incx,
        Pointer beta,
        Pointer y,
        int incy);
  }

  private interface Trmv {
    int call(
        cublasHandle handle,
        int fill,
        int operation,
        int diagonal,
        int n,
        Pointer a,
        int lda,
        Pointer x,
        int incx);
  }
}
