package org.incnewton.internal.cuda.rows;

import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.columns.CudaColumns;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.matrix.BlockedUpdate;
import org.incnewton.internal.cuda.matrix.CudaCurvature;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.vectors.CudaBlocks;
import org.incnewton.internal.cuda.vectors.DeviceVector;
import org.incnewton.internal.cuda.vectors.DeviceVectors;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowSample;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;

/**
 * {@link RowWorkspace} on GPUs. Each takes a run of the rows, and the first adds up their results
 * in a fixed order.
 */
public final class CudaWorkspace implements DesignWorkspace {
  private final DeviceGroup group;
  private final Device first;
  private final GlmProblem problem;
  private final int dimension;
  private final List<Shard> shards;
  private final HessianSums hessianSums;
  private double[][] probabilities = new double[0][];
  private @Nullable DeviceVectors vectors;
  private Precision products = Precision.FLOAT64;
  private boolean tf32;
  private Runnable beforeProducts = () -> {};
  private Runnable beforeColumns = () -> {};
  private Runnable beforeScores = () -> {};
  private Runnable beforeInverseForms = () -> {};

  /** Whether any row's curvature has gone into a Hessian, so that it can drift. */
  private boolean offered;

  /** The drift that the last pass measured, while it still holds; otherwise empty. */
  private List<Scalar> measured = List.of();

  /** The problem has the {@code picked} rows of a design, or with null all of them. */
  public CudaWorkspace(
      DeviceGroup group, GlmProblem problem, SplitDesign design, @Nullable int[] picked) {
    this.group = group;
    this.problem = problem;
    first = group.first();
    dimension = problem.dimension();
    RowLayout layout = design.layout.ofPart(problem.design());
    shards =
        group.map(
            k ->
                new Shard(
                    group.devices().get(k),
                    problem,
                    design.shareOf(k, picked),
                    layout,
                    () -> design.open(k, layout, picked)));
    hessianSums = new HessianSums(group, shards, this::sum);
  }

  /** What decides which kernels a problem runs, and in what shape. */
  public static List<Object> kindOf(GlmProblem problem, SplitDesign design) {
    RowLayout layout = design.layout.ofPart(problem.design());
    LossSource loss = LossSource.of(problem.loss(), FusedPasses.EVALUATE);
    return List.of(
        layout.specialise(Shard.passSource(problem)),
        loss.kind(),
        layout.team(),
        problem.outputs());
  }

  private List<Long> onEach(ToLongFunction<Shard> job) {
    return group.map(k -> job.applyAsLong(shards.get(k)));
  }

  /** Queues the sum of each device's doubles, and gives its address on the first. */
  long sum(List<Long> addresses, int length) {
    long total = addresses.get(0);
    if (group.size() > 1) {
      MatrixKernels.sumSlices(first, group.gather(addresses, length), group.size(), length, total);
    }
    return total;
  }

  private double[] read(long address, int length) {
    double[] values = new double[length];
    first.download(address, Precision.FLOAT64, values, length);
    return values;
  }

  private long send(double[] coefficients) {
    long address =
        first.memory().scratch(DeviceMemory.Scratch.VECTOR, (long) dimension * Double.BYTES);
    first.upload(coefficients, Precision.FLOAT64, address);
    return address;
  }

  /** Gives the coefficients of a product to every device, and returns their addresses. */
  List<Long> broadcast(double[] coefficients) {
    beforeProducts.run();
    return group.broadcast(send(coefficients), coefficients.length, DeviceMemory.Scratch.VECTOR);
  }

  Shard shard(int place) {
    return shards.get(place);
  }

  int outputs() {
    return problem.outputs();
  }

  /** Queues a pass, and gives the address of the gradient and the sums. */
  private long pass(RowRange rows, long coefficients) {
    measured = List.of();
    List<Long> points = group.broadcast(coefficients, dimension, DeviceMemory.Scratch.VECTOR);
    List<Long> totals =
        group.map(
            k -> {
              Shard shard = shards.get(k);
              LongSupplier pass =
                  () -> shard.passes.evaluate(shard.locate(rows), points.get(k), products);
              return tf32 ? shard.device.blas().allowingTf32(pass) : pass.getAsLong();
            });
    return sum(totals, dimension + RowPasses.SUMS);
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] coefficients, double[] gradient) {
    return split(read(pass(rows, send(coefficients)), dimension + RowPasses.SUMS), gradient);
  }

  /** Not every fit uses the rows' products, so the check of their kernels waits until one does. */
  public void beforeProducts(Runnable check) {
    beforeProducts = check;
  }

  @Override
  public void multiply(double[] coefficients, double[][] margins) {
    List<Long> points = broadcast(coefficients);
    group.map(
        k -> {
          shards.get(k).products.multiply(points.get(k), margins);
          return k;
        });
  }

  @Override
  public void multiplyTransposed(double[][] slopes, double[] product) {
    beforeProducts.run();
    List<Long> parts = onEach(shard -> shard.products.multiplyTransposed(slopes));
    first.download(sum(parts, dimension), Precision.FLOAT64, product, dimension);
  }

  @Override
  public RowSample sample(int[] rows) {
    beforeProducts.run();
    return new CudaRowSample(shards, problem, rows);
  }

  /** The same for the kernel that sums scores. */
  public void beforeScores(Runnable check) {
    beforeScores = check;
  }

  @Override
  public void accumulateScores(
      double[][] scores, int[] rows, int[] starts, Curvature sum, boolean toFactor) {
    beforeScores.run();
    CudaCurvature matrix = (CudaCurvature) sum;
    List<GroupSums> parts = group.map(k -> shards.get(k).groups(scores, rows, starts));
    int groups = starts.length - 1;
    long pitch = DeviceMatrix.alignedPitch(dimension);
    int most = first.memory().rowsAtOnce(groups, group.size() * pitch * Double.BYTES);
    for (int done = 0; done < groups; done += most) {
      int from = done;
      int count = Math.min(most, groups - done);
      List<Long> panels = group.map(k -> parts.get(k).panel(from, count, dimension));
      DeviceMatrix panel =
          new DeviceMatrix(sum(panels, (int) (count * pitch)), pitch, Precision.FLOAT64);
      first.blas().addProducts(panel, count, dimension, matrix.hessian());
      if (toFactor) {
        matrix.factorUpdate().foldFrom(first, panel, count);
      }
    }
    parts.forEach(GroupSums::close);
  }

  @Override
  public void setCurvatures(double[][] curvatures) {
    beforeProducts.run();
    measured = List.of();
    group.map(
        k -> {
          shards.get(k).products.setCurvatures(curvatures);
          return k;
        });
  }

  /** The same for a working set. */
  public void beforeColumns(Runnable check) {
    beforeColumns = check;
  }

  /** It lies on the first device. */
  @Override
  public Optional<ColumnWorkspace> openColumns() {
    if (!CudaColumns.suit(problem)) {
      return Optional.empty();
    }
    beforeColumns.run();
    return Optional.of(new CudaColumns(first, problem, new ShardColumns(group, shards)));
  }

  @Override
  public DeviceVectors vectors() {
    if (vectors == null) {
      vectors = new DeviceVectors(first);
    }
    return vectors;
  }

  /**
   * It measures the drift as well, which then crosses with the sums and costs no wait of its own.
   */
  @Override
  public Supplier<Evaluation> evaluate(RowRange rows, Vector coefficients, Vector gradient) {
    if (!(gradient instanceof DeviceVector resident)) {
      return DesignWorkspace.super.evaluate(rows, coefficients, gradient);
    }
    long totals = pass(rows, DeviceVector.source(coefficients));
    long bytes = (long) dimension * Double.BYTES;
    resident.overwrite(to -> first.copy(totals, to, bytes));
    List<Scalar> sums = vectors().scalars().copyOf(totals + bytes, RowPasses.SUMS);
    measured = offered ? measureDrift() : List.of();
    return () -> new Evaluation(sums.get(0).value(), sums.get(1).value(), sums.get(2).value());
  }

  /** Float32 saves a copy of rows that are stored so, and on some cards most of the time. */
  @Override
  public boolean setProductPrecision(Precision wanted) {
    boolean pays =
        GemmPasses.suit(problem)
            && (problem.design() instanceof FloatRows
                || group.devices().stream().anyMatch(device -> device.card().hasSlowDoubles()));
    products = pays ? wanted : Precision.FLOAT64;
    return products == wanted;
  }

  @Override
  public boolean allowTf32(boolean allowed) {
    tf32 =
        allowed
            && products == Precision.FLOAT32
            && problem.width() >= HessianPass.LEAST_TF32_WIDTH
            && group.devices().stream().allMatch(device -> device.card().hasTf32());
    return tf32;
  }

  /** The devices' parts cancel, so the host adds them with their rounding errors. */
  @Override
  public Evaluation evaluateCompensated(double[] coefficients, double[] gradient) {
    measured = List.of();
    int length = dimension + RowPasses.SUMS;
    List<Long> points = group.broadcast(send(coefficients), dimension, DeviceMemory.Scratch.VECTOR);
    List<Long> totals = group.map(k -> shards.get(k).fused.evaluateCompensated(points.get(k)));
    double[] parts = read(group.gather(totals, 2L * length).address(), 2 * length * group.size());
    return split(FusedPasses.addCompensated(parts, length), gradient);
  }

  private Evaluation split(double[] sums, double[] gradient) {
    System.arraycopy(sums, 0, gradient, 0, dimension);
    return new Evaluation(sums[dimension], sums[dimension + 1], sums[dimension + 2]);
  }

  @Override
  public void accumulate(RowRange rows, ImportanceSampling sampling, Curvature hessian) {
    if (problem.outputs() == 1) {
      accumulateClass(rows, sampling, 0, hessian);
      return;
    }
    noteOffer();
    hessianSums.addPairs(rows, sampling, ((CudaCurvature) hessian).hessian(), dimension);
  }

  @Override
  public void accumulateClass(
      RowRange rows, ImportanceSampling sampling, int output, Curvature hessian) {
    addClasses(rows, sampling, output, List.of(((CudaCurvature) hessian).hessian()));
  }

  @Override
  public void accumulateClasses(
      RowRange rows, ImportanceSampling sampling, CurvatureBlocks hessians) {
    addClasses(rows, sampling, 0, ((CudaBlocks) hessians).hessians());
  }

  private void noteOffer() {
    offered = true;
    measured = List.of();
  }

  private void addClasses(
      RowRange rows, ImportanceSampling sampling, int from, List<DeviceMatrix> hessians) {
    noteOffer();
    hessianSums.addClasses(rows, sampling, from, hessians, problem.width());
  }

  @Override
  public void accumulateDiagonal(RowRange rows, double[] diagonal) {
    noteOffer();
    List<Long> parts =
        onEach(
            shard -> {
              shard.state.offer(shard.locate(rows), 0, problem.outputs());
              return shard.passes.diagonal(shard.locate(rows));
            });
    double[] sums = read(sum(parts, dimension), dimension);
    for (int j = 0; j < dimension; j++) {
      diagonal[j] += sums[j];
    }
  }

  @Override
  public void markCurvature(RowRange rows, Vector scratch) {
    noteOffer();
    group.map(
        k -> {
          shards.get(k).state.offer(shards.get(k).locate(rows), 0, problem.outputs());
          return k;
        });
  }

  /** There is one factor, so the devices take turns to hand it their rows. */
  @Override
  public void updateFactor(RowRange rows, Curvature hessian) {
    noteOffer();
    BlockedUpdate update = ((CudaCurvature) hessian).factorUpdate();
    for (Shard shard : shards) {
      shard.hessians.forEachRoot(
          shard.locate(rows), (lines, count) -> update.foldFrom(shard.device, lines, count));
      if (shard.device != first) {
        shard.device.synchronize();
      }
    }
  }

  @Override
  public void readCurvatures(double[] weights) {
    noteOffer();
    int at = 0;
    for (double[] share : group.map(k -> shards.get(k).state.readCurvatures())) {
      System.arraycopy(share, 0, weights, at, share.length);
      at += share.length;
    }
  }

  /** The check of its kernels waits until they are first used. */
  public void beforeInverseForms(Runnable check) {
    beforeInverseForms = check;
  }

  @Override
  public void inverseForms(Curvature factor, double[] forms) {
    beforeInverseForms.run();
    DeviceMatrix upper = ((CudaCurvature) factor).upper();
    List<Long> copies =
        group.broadcast(upper.address(), dimension * upper.pitch(), DeviceMemory.Scratch.GRAM);
    group.map(
        k -> {
          DeviceMatrix copy = new DeviceMatrix(copies.get(k), upper.pitch(), upper.precision());
          shards.get(k).forms.find(copy, forms);
          return k;
        });
  }

  private List<Scalar> measureDrift() {
    DeviceMatrix parts =
        group.gather(onEach(shard -> shard.state.measureDrift()), RowState.DRIFT_SUMS);
    return vectors().scalars().copyOf(parts.address(), RowState.DRIFT_SUMS * group.size());
  }

  @Override
  public double[][] probabilities() {
    noteOffer();
    if (probabilities.length == 0) {
      probabilities = new double[problem.outputs()][problem.rows()];
    }
    group.map(
        k -> {
          shards.get(k).state.readProbabilities(probabilities);
          return k;
        });
    return probabilities;
  }

  @Override
  public Drift drift() {
    measured = measured.isEmpty() ? measureDrift() : measured;
    double[] sums = measured.stream().mapToDouble(Scalar::value).toArray();
    double change = 0;
    double total = 0;
    double overstatement = 1;
    for (int at = 0; at < sums.length; at += RowState.DRIFT_SUMS) {
      change += sums[at];
      total += sums[at + 1];
      overstatement = Math.max(overstatement, sums[at + 2]);
    }
    return new Drift(change == 0 ? 0 : change / total, overstatement);
  }

  @Override
  public void close() {
    shards.forEach(Shard::close);
    if (vectors != null) {
      vectors.close();
    }
  }
}
