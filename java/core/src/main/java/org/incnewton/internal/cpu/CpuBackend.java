package org.incnewton.internal.cpu;

import java.util.Optional;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.Kernel;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.kernel.WarmUp;
import org.incnewton.internal.cpu.matrix.CpuCurvature;
import org.incnewton.internal.cpu.matrix.FewRowsGram;
import org.incnewton.internal.cpu.pairs.PairSystem;
import org.incnewton.internal.cpu.pass.CpuWorkspace;
import org.incnewton.internal.cpu.products.DenseProducts;
import org.incnewton.internal.cpu.products.SparseProducts;
import org.incnewton.internal.cpu.sum.CpuSumWorkspace;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.linalg.CholeskyPlan;
import org.incnewton.internal.linalg.SparseCholesky;
import org.incnewton.internal.linalg.SparsePattern;
import org.incnewton.internal.linalg.SymmetricProduct;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ManyProducts;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;

/** The pure-Java back end. Its results have the same bits for any number of threads. */
public final class CpuBackend implements Backend {
  private final Kernels kernels;
  private final Workers workers;

  private CpuBackend(Kernels kernels, int threads) {
    this.kernels = kernels;
    workers = new Workers(threads);
  }

  /** With vector kernels where the JVM has them. Threads start when they are first needed. */
  public static CpuBackend open(int threads) {
    return new CpuBackend(Kernels.BEST, threads);
  }

  public static CpuBackend scalar(int threads) {
    return new CpuBackend(Kernels.scalar("scalar kernels, as asked"), threads);
  }

  /**
   * Starts a daemon thread that has the JIT compile the kernels, for a caller with files to read.
   */
  public static void warmUp() {
    WarmUp.request(
        Kernel.ADD_MOMENTS, Kernel.ADD_DOTS, Kernel.ADD_GRADIENTS, Kernel.FLOAT_MULTIPLY_ADD);
  }

  /** The same for the kernels that a curve needs. */
  public static void warmUpForCurves() {
    WarmUp.request(Kernel.ADD_MARGINS, Kernel.REFLECT);
  }

  /** Runs other work of that kind on such a thread. */
  public static void inBackground(Runnable warming) {
    Thread thread = new Thread(warming, "incnewton-warm-up");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public String name() {
    return kernels.name();
  }

  @Override
  public long memory() {
    return Runtime.getRuntime().maxMemory();
  }

  /** Which kernels run, and why. */
  public String reason() {
    return kernels.reason();
  }

  @Override
  public ColumnMoments moments(Design design) {
    return ColumnMoments.of(design, workers, kernels.rows());
  }

  /** A multinomial Hessian by pairs of classes, on this back end's threads. */
  public PairSystem pairSystem(GlmProblem problem, double[] penalty) {
    return new PairSystem(problem, penalty, workers, kernels);
  }

  @Override
  public DesignWorkspace open(GlmProblem problem) {
    return new CpuWorkspace(problem, workers, kernels);
  }

  @Override
  public ManyProducts products(Design rows, int most) {
    return rows instanceof DenseRows dense
        ? new DenseProducts(dense, workers, kernels)
        : new SparseProducts(rows, workers, kernels);
  }

  @Override
  public CurveWorkspace open(CurveProblem problem) {
    return new CpuCurveWorkspace(problem, workers, kernels);
  }

  /** A sparse factor on this back end's threads. */
  public SparseCholesky sparseCholesky(CholeskyPlan plan) {
    return new SparseCholesky(plan, workers);
  }

  /** Products with a sparse matrix on this back end's threads. */
  public SymmetricProduct symmetricProduct(SparsePattern pattern) {
    return new SymmetricProduct(pattern, workers);
  }

  @Override
  public Optional<SumWorkspace> open(SumProblem problem) {
    return Optional.of(new CpuSumWorkspace(problem, workers, kernels));
  }

  @Override
  public CpuCurvature<?> curvature(int dimension, Precision precision) {
    TileKernels<?> tiles = precision == Precision.FLOAT32 ? kernels.floats() : kernels.doubles();
    return new CpuCurvature<>(tiles, kernels.rows().get(), workers, dimension);
  }

  @Override
  public CurvatureBlocks blocks(int count, int side, Precision precision) {
    return count == 1
        ? Backend.super.blocks(count, side, precision)
        : curvature(side, precision).blocks(count);
  }

  @Override
  public double[][] rowGram(Design rows, @Nullable double[] centers, @Nullable double[] scales) {
    boolean few = rows.rows() <= FewRowsGram.MOST_ROWS;
    return few && rows instanceof DenseRows dense && centers != null && scales != null
        ? FewRowsGram.of(dense, centers, scales, kernels.doubles(), workers)
        : Backend.super.rowGram(rows, centers, scales);
  }

  @Override
  public void close() {
    workers.close();
  }
}
