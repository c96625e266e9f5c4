package org.incnewton.internal.cuda.rows;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.matrix.SplitProduct;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;

/** Takes rows' curvature into H or U, by the kernels of hessian.cu. */
final class HessianPass {
  static final KernelSource KERNELS = KernelSource.file("hessian.cu");

  /** Above this share of stored entries, cuBLAS on expanded rows does better than atomics. */
  private static final double DENSE_SHARE = 0.1;

  /** cuBLAS adds a panel's rows one after another, and in float32 a longer sum loses digits. */
  private static final int MOST_PANEL_ROWS = 1 << 16;

  /** Narrower rows are multiplied in float32 about as fast as they are read. */
  static final int LEAST_TF32_WIDTH = 128;

  private static final int BANDS = 3;

  private final Device device;
  private final DeviceRows data;
  private final RowState state;
  private final KernelModule kernels;
  private final int width;
  private final long pitch;
  private final int outputs;
  private final boolean sparse;
  private boolean normsKnown;

  HessianPass(Device device, GlmProblem problem, DeviceRows data, RowState state) {
    this.device = device;
    this.data = data;
    this.state = state;
    kernels = data.kernels(KERNELS);
    width = problem.width();
    pitch = DeviceMatrix.alignedPitch(width);
    outputs = problem.outputs();
    sparse = data.layout.meanLength() < DENSE_SHARE * problem.design().columns();
  }

  /** Queues each kind of term's total importance over these rows, and gives their address. */
  long weigh(Positions rows, List<RowState.Term> kinds) {
    if (!normsKnown) {
      data.forEachChunk(
          data.all,
          data.rowsPerLaunch(1),
          chunk ->
              kernels.launch(
                  "findNorms",
                  data.blocksFor(chunk.rows().count()),
                  chunk.design(),
                  chunk.positions(),
                  state.scaling(),
                  state.normWeights(),
                  state.norms,
                  data.layout.team()));
      normsKnown = true;
    }
    long totals =
        device
            .memory()
            .scratch(DeviceMemory.Scratch.IMPORTANCE, (long) kinds.size() * Double.BYTES);
    for (int k = 0; k < kinds.size(); k++) {
      state.sumImportance(rows, kinds.get(k), totals + (long) k * Double.BYTES);
    }
    return totals;
  }

  /** Adds Σ h z zᵀ of each of some outputs to its own matrix of the rows' width. */
  void addClasses(
      Positions rows,
      ImportanceSampling sampling,
      long importance,
      List<RowState.Term> kinds,
      List<DeviceMatrix> hessians) {
    state.offer(rows, kinds.get(0).first(), kinds.size());
    Gram gram = gramFor(rows, sampling, hessians.get(0).precision(), true);
    data.forEachChunk(
        rows,
        Integer.MAX_VALUE,
        chunk ->
            state.select(
                chunk.rows(),
                sampling,
                kinds,
                k -> importance + (long) k * Double.BYTES,
                (terms, k) -> add(chunk, terms, gram, 0, 0, hessians.get(k))));
  }

  /** Adds the multinomial Hessian, a pair of classes at a time. */
  void addPairs(
      Positions rows, ImportanceSampling sampling, long importance, DeviceMatrix hessian) {
    state.offer(rows, 0, outputs);
    List<RowState.Term> pairs = new ArrayList<>();
    for (int a = 0; a < outputs; a++) {
      for (int b = a + 1; b < outputs; b++) {
        pairs.add(new RowState.Term(a, b));
      }
    }
    // One pair may take the whole budget.
    Gram gram = gramFor(rows, sampling, hessian.precision(), false);
    data.forEachChunk(
        rows,
        Integer.MAX_VALUE,
        chunk ->
            state.select(
                chunk.rows(),
                sampling,
                pairs,
                k -> importance,
                (terms, k) ->
                    add(chunk, terms, gram, pairs.get(k).first(), pairs.get(k).second(), hessian)));
  }

  /**
   * How products are summed: in up to {@code copies} copies of a triangle, one below the other.
   *
   * @param direct whether a single copy can be H itself
   * @param tf32 whether the rows may be rounded to TF32, which costs far less accuracy than
   *     sampling them does, and leaves the sum positive semidefinite
   */
  private record Gram(
      int copies, Precision precision, boolean byAtomics, boolean direct, boolean tf32) {}

  private Gram gramFor(
      Positions rows, ImportanceSampling sampling, Precision precision, boolean sameShape) {
    double terms = Math.min(rows.count(), sampling.budget());
    boolean inPlace = sameShape && precision == Precision.FLOAT64;
    if (sparse
        && (inPlace
            || device.memory().canSpare(DeviceMemory.Scratch.GRAM, width * pitch * Double.BYTES))) {
      double additions = terms * Math.pow(data.layout.meanLength() + 1, 2) / 2;
      int copies =
          Scatter.copiesWorthHaving(
              device, data.blocksFor(rows.count()), additions, width * pitch, Double.BYTES);
      return new Gram(copies, Precision.FLOAT64, true, inPlace, false);
    }
    boolean tf32 = !sampling.keepsAll() && width >= LEAST_TF32_WIDTH;
    int parts =
        SplitProduct.triangleFills(device, width)
            ? 1
            : SplitProduct.partsFor(device, terms, bands(tf32), precision);
    return new Gram(parts, precision, false, sameShape, tf32);
  }

  /**
   * Where one syrk would leave the card idle, the rows are split into parts. cuBLAS has no batch of
   * syrk, so those take bands of a general product. In TF32 the flops that bands save cost less
   * than the further parts that they need.
   */
  private int[] bands(boolean tf32) {
    return SplitProduct.bands(width, tf32 ? 1 : BANDS);
  }

  /** Adds the terms' sum to H as {@link MatrixKernels#addBlock} does. */
  private void add(
      DeviceRows.Chunk chunk, RowState.Terms terms, Gram gram, int a, int b, DeviceMatrix hessian) {
    int copies = gram.byAtomics ? gram.copies : SplitProduct.partsUsed(terms.count(), gram.copies);
    boolean direct = gram.direct && copies == 1;
    DeviceMatrix sums =
        direct
            ? hessian
            : device
                .memory()
                .scratch(
                    DeviceMemory.Scratch.GRAM, (long) gram.copies * width, pitch, gram.precision);
    if (!direct) {
      device.clear(sums.address(), sums.bytes((long) copies * width));
    }
    if (gram.byAtomics) {
      addByAtomics(chunk, terms, sums, copies);
    } else if (gram.tf32) {
      device.blas().allowingTf32(() -> addByProducts(chunk, terms, sums, copies, bands(true)));
    } else {
      addByProducts(chunk, terms, sums, copies, bands(false));
    }
    if (!direct) {
      MatrixKernels.addBlock(device, sums, copies, width, a, b, hessian);
    }
  }

  private void addByAtomics(
      DeviceRows.Chunk chunk, RowState.Terms terms, DeviceMatrix sums, int copies) {
    Scatter scatter =
        Scatter.inWindows(device, kernels, sums.address(), (long) copies * width * sums.pitch());
    for (RowState.Terms part : terms.split(data.rowsPerLaunch(data.layout.meanLength() / 2 + 1))) {
      scatter.run(
          run ->
              kernels.launch(
                  "addSparseProducts",
                  data.blocksFor(part.count()),
                  chunk.design(),
                  chunk.positions(),
                  state.scaling(),
                  part.struct(),
                  sums,
                  copies,
                  data.layout.team(),
                  run));
    }
  }

  private void addByProducts(
      DeviceRows.Chunk chunk, RowState.Terms terms, DeviceMatrix sums, int copies, int[] bands) {
    long bounded = copies == 1 ? MOST_PANEL_ROWS : Cublas.MOST_FLOPS / (2L * width * width);
    int most = device.memory().rowsAtOnce((int) Math.min(MOST_PANEL_ROWS, bounded), sums.bytes(1));
    for (RowState.Terms part : terms.split(most)) {
      DeviceMatrix panel = gather(chunk, part, sums.precision());
      int used = SplitProduct.partsUsed(part.count(), copies);
      if (used == 1) {
        device.blas().addProducts(panel, part.count(), width, sums);
      } else {
        SplitProduct.addTriangles(device, panel, part.count(), bands, used, sums);
      }
    }
  }

  /** A panel with the row √weight × z for each term. */
  private DeviceMatrix gather(DeviceRows.Chunk chunk, RowState.Terms terms, Precision precision) {
    DeviceMatrix panel =
        device.memory().scratch(DeviceMemory.Scratch.PANEL, terms.count(), pitch, precision);
    if (!data.layout.isDense()) {
      device.clear(panel.address(), panel.bytes(terms.count()));
    }
    kernels.launch(
        "gather" + panel.bits(),
        data.blocksFor(terms.count()),
        chunk.design(),
        chunk.positions(),
        state.scaling(),
        terms.struct(),
        panel,
        data.layout.team());
    return panel;
  }

  /**
   * Gives {@code fold} panels of lines whose products sum to the rows' Hessian, and their counts.
   */
  void forEachRoot(Positions rows, ObjIntConsumer<DeviceMatrix> fold) {
    state.offer(rows, 0, outputs);
    RowState.Term term = outputs == 1 ? new RowState.Term(0, 0) : RowState.Term.ROW_WEIGHT_ALONE;
    long linePitch = DeviceMatrix.alignedPitch((long) width * outputs);
    data.forEachChunk(
        rows,
        device.memory().rowsAtOnce(rows.count(), outputs * linePitch * Double.BYTES),
        chunk -> {
          RowState.Terms terms = state.selectAll(chunk.rows(), term);
          DeviceMatrix panel = gather(chunk, terms, Precision.FLOAT64);
          fold.accept(
              outputs == 1 ? panel : expand(chunk, terms, panel, linePitch),
              terms.count() * outputs);
        });
  }

  /** A line for each term and class. */
  private DeviceMatrix expand(
      DeviceRows.Chunk chunk, RowState.Terms terms, DeviceMatrix panel, long linePitch) {
    long lines = (long) terms.count() * outputs;
    DeviceMatrix expanded =
        device.memory().scratch(DeviceMemory.Scratch.EXPANDED, lines, linePitch, Precision.FLOAT64);
    kernels.launch(
        "expandByClass",
        device.blocksFor(lines, 1),
        chunk.positions(),
        state.struct,
        terms.struct(),
        panel,
        width,
        expanded);
    return expanded;
  }
}
