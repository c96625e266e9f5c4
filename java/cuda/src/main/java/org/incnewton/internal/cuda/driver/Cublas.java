package org.incnewton.internal.cuda.driver;

import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasDiagType;
import jcuda.jcublas.cublasFillMode;
import jcuda.jcublas.cublasHandle;
import jcuda.jcublas.cublasMath;
import jcuda.jcublas.cublasOperation;
import jcuda.jcublas.cublasSideMode;
import jcuda.runtime.cudaStream_t;
import org.incnewton.internal.cuda.loading.Api;
import org.incnewton.internal.spi.Precision;

/**
 * cuBLAS on matrices that are stored by rows. It sees their transposes, and so knows their upper
 * triangle as the lower.
 */
public final class Cublas {
  private static final int LOWER = cublasFillMode.CUBLAS_FILL_MODE_LOWER;

  /**
   * The most flops in one call. The slowest card does them in under a second, and one that drives a
   * display stops a launch after two.
   */
  public static final long MOST_FLOPS = 1L << 37;

  /**
   * A matrix in a product.
   *
   * @param rowsApart in a batch of products, the stored rows from one matrix to the next
   */
  public record Operand(DeviceMatrix matrix, boolean transposed, long rowsApart) {
    public static Operand plain(DeviceMatrix matrix) {
      return new Operand(matrix, false, 0);
    }

    public static Operand transposeOf(DeviceMatrix matrix) {
      return new Operand(matrix, true, 0);
    }

    public Operand every(long rows) {
      return new Operand(matrix, transposed, rows);
    }

    private int operation() {
      return transposed ? cublasOperation.CUBLAS_OP_T : cublasOperation.CUBLAS_OP_N;
    }

    private long stride() {
      return rowsApart * matrix.pitch();
    }
  }

  /** {@code batch} products, each of a rows × depth matrix and a depth × columns one. */
  public record Sizes(int rows, int columns, int depth, int batch) {}

  private final Context context;
  private final cublasHandle handle = new cublasHandle();
  private int singleMode = cublasMath.CUBLAS_PEDANTIC_MATH;
  private int mathMode = cublasMath.CUBLAS_DEFAULT_MATH;

  Cublas(DeviceHandles device) {
    context = device.context;
    context.call(Api.BLAS, "cublasCreate", () -> JCublas2.cublasCreate(handle));
    device.atDestruction(() -> JCublas2.cublasDestroy(handle));
    context.call(
        Api.BLAS,
        "cublasSetStream",
        () -> JCublas2.cublasSetStream(handle, new cudaStream_t(device.work)));
  }

  /** Queues work whose float32 products may round their factors to TF32, on a card that has it. */
  public void allowingTf32(Runnable work) {
    allowingTf32(
        () -> {
          work.run();
          return 0;
        });
  }

  /** The same for work that gives an address. */
  public long allowingTf32(LongSupplier work) {
    singleMode = cublasMath.CUBLAS_TF32_TENSOR_OP_MATH;
    try {
      return work.getAsLong();
    } finally {
      singleMode = cublasMath.CUBLAS_PEDANTIC_MATH;
    }
  }

  /** c = alpha × a × b + beta × c. */
  public void multiply(Sizes sizes, int alpha, Operand a, Operand b, int beta, Operand c) {
    Gemm routine =
        isSingle(c.matrix)
            ? JCublas2::cublasSgemmStridedBatched
            : JCublas2::cublasDgemmStridedBatched;
    call(
        "cuBLAS's gemm",
        c.matrix,
        () ->
            routine.call(
                handle,
                b.operation(),
                a.operation(),
                sizes.columns,
                sizes.rows,
                sizes.depth,
                scalar(alpha, c.matrix),
                b.matrix.pointer(),
                pitch(b.matrix),
                b.stride(),
                a.matrix.pointer(),
                pitch(a.matrix),
                a.stride(),
                scalar(beta, c.matrix),
                c.matrix.pointer(),
                pitch(c.matrix),
                c.stride(),
                sizes.batch));
  }

  /** product = matrix × vector + beta × product, where the operand is rows × columns. */
  public void multiplyVector(
      Operand matrix, int rows, int columns, long vector, int beta, long product) {
    Precision precision = matrix.matrix.precision();
    multiply(
        new Sizes(1, rows, columns, 1),
        1,
        Operand.plain(new DeviceMatrix(vector, columns, precision)),
        new Operand(matrix.matrix, !matrix.transposed, 0),
        beta,
        Operand.plain(new DeviceMatrix(product, rows, precision)));
  }

  /** sum += Σ z zᵀ over the first {@code count} rows z, each of length n. */
  public void addProducts(DeviceMatrix rows, int count, int n, DeviceMatrix sum) {
    addProducts(1, rows, count, n, sum);
  }

  void addProducts(int sign, DeviceMatrix rows, int count, int n, DeviceMatrix sum) {
    int most = (int) Math.max(1, Math.min(count, MOST_FLOPS / (n * (n + 1L))));
    for (int first = 0; first < count; first += most) {
      syrk(sign, rows.from(first, 0), Math.min(most, count - first), n, sum);
    }
  }

  private void syrk(int sign, DeviceMatrix rows, int count, int n, DeviceMatrix sum) {
    Syrk routine = isSingle(sum) ? JCublas2::cublasSsyrk : JCublas2::cublasDsyrk;
    Pointer one = scalar(1, sum);
    call(
        "cuBLAS's syrk",
        sum,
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
    call(
        "cuBLAS's trsm",
        upper,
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

  /** Replaces each of the first {@code count} float64 rows z, of length n, by U⁻ᵀz. */
  public void divideRows(DeviceMatrix upper, int n, DeviceMatrix rows, int count) {
    call(
        "cuBLAS's trsm",
        upper,
        () ->
            JCublas2.cublasDtrsm(
                handle,
                cublasSideMode.CUBLAS_SIDE_LEFT,
                LOWER,
                cublasOperation.CUBLAS_OP_N,
                cublasDiagType.CUBLAS_DIAG_NON_UNIT,
                n,
                count,
                scalar(1, upper),
                upper.pointer(),
                pitch(upper),
                rows.pointer(),
                pitch(rows)));
  }

  /** product = matrix × vector, in the matrix's precision. */
  public void multiplySymmetric(DeviceMatrix matrix, int n, long vector, long product) {
    Symv routine = isSingle(matrix) ? JCublas2::cublasSsymv : JCublas2::cublasDsymv;
    call(
        "cuBLAS's symv",
        matrix,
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
  public void multiplyUpper(DeviceMatrix upper, int n, long vector) {
    Trmv routine = isSingle(upper) ? JCublas2::cublasStrmv : JCublas2::cublasDtrmv;
    call(
        "cuBLAS's trmv",
        upper,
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

  /**
   * Float32 usually asks for the pedantic mode, since by default an environment variable can turn
   * it into TF32. Float64 does not, because that mode may keep it off the tensor cores.
   */
  private void call(String name, DeviceMatrix like, IntSupplier routine) {
    int wanted = isSingle(like) ? singleMode : cublasMath.CUBLAS_DEFAULT_MATH;
    if (wanted != mathMode) {
      context.call(Api.BLAS, "cublasSetMathMode", () -> JCublas2.cublasSetMathMode(handle, wanted));
      mathMode = wanted;
    }
    context.call(Api.BLAS, name, routine);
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

  private interface Gemm {
    int call(
        cublasHandle handle,
        int onA,
        int onB,
        int m,
        int n,
        int k,
        Pointer alpha,
        Pointer a,
        int lda,
        long strideA,
        Pointer b,
        int ldb,
        long strideB,
        Pointer beta,
        Pointer c,
        int ldc,
        long strideC,
        int batch);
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
