package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import org.incnewton.internal.cpu.batch.RoundedClassBatch;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.batch.SparseClassBatch;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.matrix.CpuCurvature;
import org.incnewton.internal.cpu.matrix.ForwardSubstitution;
import org.incnewton.internal.cpu.matrix.RowSupply;
import org.incnewton.internal.cpu.matrix.StripMatrix;
import org.incnewton.internal.cpu.pass.CurvatureWeights.Selection;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowSample;
import org.incnewton.internal.vector.Vectors;

/** {@link DesignWorkspace} on the host. The data is read where it lies and never copied. */
public final class CpuWorkspace implements DesignWorkspace {
  /** Above this share of stored entries, the dense kernel wins despite multiplying zeros. */
  private static final double DENSE_SHARE = 0.2;

  private final GlmProblem problem;
  private final Workers workers;
  private final int width;
  private final int outputs;
  private final RowBatch[] batches;
  private final CurvatureWeights weights;
  private final RowNorms norms;
  private final GradientPass pass;
  private final SparseGram sparseGram;
  private final boolean dense;
  private final Kernels kernels;

  /** For each thread, a line of the root of one row's curvature. */
  private final double[][] lines;

  /** For passes in float32, made when they are first asked for. */
  private RowBatch[] rounded = new RowBatch[0];

  private boolean inFloat32;
  private RowList latestList = RowList.of(RowRange.all(0));

  public CpuWorkspace(GlmProblem problem, Workers workers, Kernels kernels) {
    this.problem = problem;
    this.workers = workers;
    this.kernels = kernels;
    width = problem.width();
    outputs = problem.outputs();
    Design design = problem.design();
    batches = new RowBatch[workers.threads()];
    LossBatch[] losses = new LossBatch[workers.threads()];
    for (int worker = 0; worker < batches.length; worker++) {
      RowKernels own = kernels.rows().get();
      batches[worker] = RowBatch.of(design, own, outputs);
      losses[worker] = new LossBatch(outputs, own);
    }
    lines = new double[batches.length][outputs];
    weights = new CurvatureWeights(problem, workers);
    norms = new RowNorms(problem, workers, batches, weights.norms);
    pass = new GradientPass(problem, workers, weights, norms, losses);
    sparseGram = new SparseGram(problem, workers, batches, kernels.doubles());
    dense = design.entries() >= DENSE_SHARE * design.rows() * design.columns();
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] coefficients, double[] gradient) {
    return pass.run(listOf(rows), inFloat32 ? rounded : batches, coefficients, gradient);
  }

  @Override
  public void multiply(double[] coefficients, double[][] margins) {
    pass.multiply(listOf(RowRange.all(problem.rows())), batches, coefficients, margins);
  }

  @Override
  public void multiplyTransposed(double[][] slopes, double[] product) {
    pass.multiplyTransposed(listOf(RowRange.all(problem.rows())), batches, slopes, product);
  }

  @Override
  public RowSample sample(int[] rows) {
    return new CpuRowSample(problem, rows, kernels.rows().get());
  }

  @Override
  public void accumulateScores(
      double[][] scores, int[] rows, int[] starts, Curvature sum, boolean toFactor) {
    new GroupScores(problem, scores).addTo(sum, rows, starts, toFactor);
  }

  @Override
  public void setCurvatures(double[][] curvatures) {
    for (int k = 0; k < outputs; k++) {
      System.arraycopy(curvatures[k], 0, weights.latest[k], 0, problem.rows());
    }
  }

  @Override
  public boolean setProductPrecision(Precision wanted) {
    inFloat32 = wanted == Precision.FLOAT32 && RoundedClassBatch.pays(problem);
    if (inFloat32 && rounded.length == 0) {
      double mean = problem.meanWeight();
      rounded = new RowBatch[batches.length];
      Arrays.setAll(
          rounded,
          worker ->
              new RoundedClassBatch(
                  problem, mean, batches[worker].kernels, kernels.floatRows().get()));
    }
    return inFloat32 || wanted == Precision.FLOAT64;
  }

  @Override
  public Evaluation evaluateCompensated(double[] coefficients, double[] gradient) {
    // The ordinary pass leaves the curvature weights and the norms.
    pass.run(listOf(RowRange.all(problem.rows())), batches, coefficients, gradient);
    return CompensatedPass.run(problem, workers, batches, coefficients, gradient);
  }

  @Override
  public void accumulate(RowRange rows, ImportanceSampling sampling, Curvature hessian) {
    if (!weights.form.couplesOutputs()) {
      accumulateClass(rows, sampling, 0, hessian);
      return;
    }
    prepareFor(sampling, rows);
    // Σ p(1 − p) over the classes counts each pair twice.
    double importance = offerAll(rows) / 2;
    CpuCurvature<?> whole = (CpuCurvature<?>) hessian;
    CpuCurvature<?> pair = whole.sibling(width);
    for (int a = 0; a < outputs; a++) {
      for (int b = a + 1; b < outputs; b++) {
        Selection selection = weights.select(listOf(rows), sampling, importance, a, b);
        if (dense) {
          pair.clear();
          pair.addRows(supplyOf(selection), selection.count());
        }
        addPair(dense ? pair.hessian() : sparseGram.of(selection), a, b, whole.hessian());
      }
    }
  }

  /** Adds (eₐ − e_b)(eₐ − e_b)ᵀ ⊗ gram. */
  private void addPair(StripMatrix<?> gram, int a, int b, StripMatrix<?> whole) {
    workers.run(
        gram.stripCount(),
        (block, worker) -> {
          double[] row = new double[width];
          for (int i = block * gram.width; i < block * gram.width + gram.linesIn(block); i++) {
            gram.readRow(i, 0, row);
            whole.addToRow(a * width + i, a * width + i, row, i, width, 1);
            whole.addToRow(b * width + i, b * width + i, row, i, width, 1);
            whole.addToRow(a * width + i, b * width, row, 0, width, -1);
          }
        });
  }

  @Override
  public void accumulateClass(
      RowRange rows, ImportanceSampling sampling, int output, Curvature hessian) {
    prepareFor(sampling, rows);
    double importance = weights.offer(listOf(rows), output);
    Selection selection = weights.select(listOf(rows), sampling, importance, output, output);
    CpuCurvature<?> target = (CpuCurvature<?>) hessian;
    if (dense) {
      target.addRows(supplyOf(selection), selection.count());
      return;
    }
    StripMatrix<double[]> gram = sparseGram.of(selection);
    double[] row = new double[width];
    for (int i = 0; i < width; i++) {
      gram.readRow(i, i, row);
      target.hessian().addToRow(i, i, row, i, width, 1);
    }
  }

  private void prepareFor(ImportanceSampling sampling, RowRange rows) {
    if (!sampling.keepsAll()) {
      norms.require(listOf(rows));
    }
  }

  private RowSupply supplyOf(Selection selection) {
    return (index, into, worker) ->
        standardize(selection.rows()[index], selection.weights()[index], into, worker);
  }

  /** Overwrites {@code into} with √weight × z. */
  private void standardize(int row, double weight, double[] into, int worker) {
    batches[worker].standardize(
        row, problem.scaling().centers(), problem.scaling().scales(), Math.sqrt(weight), into);
  }

  @Override
  public void accumulateDiagonal(RowRange rows, double[] diagonal) {
    offerAll(rows);
    if (batches[0] instanceof SparseClassBatch) {
      double[] own = new double[diagonal.length];
      pass.findDiagonal(listOf(rows), batches, own);
      Vectors.combine(diagonal, 1, own, diagonal);
    } else {
      new DiagonalPass(problem, workers, weights, batches).addTo(diagonal, listOf(rows));
    }
  }

  @Override
  public void updateFactor(RowRange rows, Curvature hessian) {
    offerAll(rows);
    for (int output = 0; output < outputs; output++) {
      int a = output;
      ((CpuCurvature<?>) hessian)
          .updateFactor(
              (index, into, worker) ->
                  squareRootRow(rows.row(rows.from() + index), a, into, worker),
              rows.count());
    }
  }

  private void squareRootRow(int row, int a, double[] into, int worker) {
    standardize(row, weights.rowWeight(row) * weights.latest[a][row], into, worker);
    double[] line = lines[worker];
    weights.form.root(weights.latest, row, a, line);
    // The first run holds z, so it is the last to be overwritten.
    for (int b = outputs - 1; b >= 0; b--) {
      for (int j = 0; j < width; j++) {
        into[b * width + j] = line[b] * into[j];
      }
    }
  }

  /** A block is evaluated and then accumulated, so the last list is kept. */
  private RowList listOf(RowRange rows) {
    if (rows != latestList.rows()) {
      latestList = RowList.of(rows);
    }
    return latestList;
  }

  private double offerAll(RowRange rows) {
    double importance = 0;
    for (int output = 0; output < outputs; output++) {
      importance += weights.offer(listOf(rows), output);
    }
    return importance;
  }

  @Override
  public void readCurvatures(double[] into) {
    offerAll(RowRange.all(problem.rows()));
    for (int row = 0; row < problem.rows(); row++) {
      into[row] = weights.weight(row, 0, 0);
    }
  }

  /** The inverse costs as much as solves with fewer rows than it has columns. */
  @Override
  public void inverseForms(Curvature factor, double[] forms) {
    ForwardSubstitution<?> solves = ((CpuCurvature<?>) factor).substitution();
    if (dense || problem.rows() < width) {
      solves.squaredLengths((row, into, worker) -> standardize(row, 1, into, worker), forms);
    } else {
      SparseForms.of(solves.inverse(), problem, workers, batches, forms);
    }
  }

  @Override
  public double[][] probabilities() {
    return weights.latest;
  }

  @Override
  public void freeScratch() {
    pass.freeScratch();
    Arrays.stream(batches).forEach(RowBatch::freeScratch);
  }

  @Override
  public Drift drift() {
    return weights.drift();
  }

  @Override
  public void close() {
    Arrays.fill(batches, null);
    Arrays.fill(rounded, null);
  }
}
