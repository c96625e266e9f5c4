package org.incnewton.internal.cuda;

import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Thinning;

/** Takes rows' curvature into H or U, by the kernels of hessian.cu. */
final class HessianPass {
  static final KernelSource KERNELS = KernelSource.file("hessian.cu");

  /** Above this share of stored entries, cuBLAS on expanded rows does better than atomics. */
  private static final double DENSE_SHARE = 0.1;

  /** cuBLAS adds a panel's rows one after another, and in float32 a longer sum loses digits. */
  private static final int MOST_PANEL_ROWS = 1 << 16;

  private final Device device;
  private final DeviceRows data;
  private final RowState state;
  private final Kernels kernels;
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

  /** Adds Σ h z zᵀ of one output to a matrix of the rows' width. */
  void addClass(RowRange rows, Thinning thinning, int output, DeviceMatrix hessian) {
    RowState.Term term = new RowState.Term(output, output);
    state.offer(rows, output, 1);
    weigh(rows, thinning, term);
    Gram gram = gramFor(rows, thinning, hessian, true);
    data.forEachBlock(rows, block -> add(block, state.select(block.rows(), thinning, term), gram));
    if (gram.matrix.address() != hessian.address()) {
      merge(gram, 0, 0, hessian);
    }
  }

  /** Adds the multinomial Hessian, a pair of classes at a time. */
  void addPairs(RowRange rows, Thinning thinning, DeviceMatrix hessian) {
    state.offer(rows, 0, outputs);
    weigh(rows, thinning, RowState.Term.EVERY_PAIR);
    Gram gram = gramFor(rows, thinning, hessian, false);
    data.forEachBlock(
        rows,
        block -> {
          for (int a = 0; a < outputs; a++) {
            for (int b = a + 1; b < outputs; b++) {
              RowState.Terms terms = state.select(block.rows(), thinning, new RowState.Term(a, b));
              if (terms.count() > 0) {
                add(block, terms, gram);
                merge(gram, a, b, hessian);
                clear(gram);
              }
            }
          }
        });
  }

  private void weigh(RowRange rows, Thinning thinning, RowState.Term term) {
    if (thinning.keepsAll()) {
      return;
    }
    if (!normsKnown) {
      data.forEachBlock(
          RowRange.all(rows.total()),
          block ->
              kernels.launch(
                  "findNorms",
                  data.blocksFor(block.rows().count()),
                  block.design(),
                  block.positions(),
                  state.scaling,
                  state.normWeights,
                  state.norms,
                  data.team()));
      normsKnown = true;
    }
    state.sumImportance(rows, term);
  }

  /** Where products are summed: copies of a triangle, one below the other. */
  private record Gram(DeviceMatrix matrix, int copies, boolean byAtomics) {}

  /** H itself where that will do, and otherwise cleared scratch space. */
  private Gram gramFor(RowRange rows, Thinning thinning, DeviceMatrix hessian, boolean sameShape) {
    DeviceMemory memory = device.memory();
    boolean inPlace = sameShape && hessian.precision() == Precision.FLOAT64;
    boolean byAtomics =
        sparse
            && (inPlace
                || memory.canSpare(DeviceMemory.Scratch.GRAM, width * pitch * Double.BYTES));
    int copies = 1;
    if (byAtomics) {
      double additions =
          Math.min(rows.count(), thinning.budget()) * Math.pow(data.layout.meanLength() + 1, 2) / 2;
      copies =
          PassPlan.copiesWorthHaving(
              device, data.blocksFor(rows.count()), additions, width * pitch);
    }
    Precision precision = byAtomics ? Precision.FLOAT64 : hessian.precision();
    if (sameShape && copies == 1 && precision == hessian.precision()) {
      return new Gram(hessian, 1, byAtomics);
    }
    Gram gram =
        new Gram(
            memory.scratch(DeviceMemory.Scratch.GRAM, (long) copies * width, pitch, precision),
            copies,
            byAtomics);
    clear(gram);
    return gram;
  }

  private void clear(Gram gram) {
    device.clear(gram.matrix.address(), gram.matrix.bytes((long) gram.copies * width));
  }

  private void add(DeviceRows.Block block, RowState.Terms terms, Gram gram) {
    if (gram.byAtomics) {
      kernels.launch(
          "addSparseProducts",
          data.blocksFor(terms.count()),
          block.design(),
          block.positions(),
          state.scaling,
          terms.struct(),
          gram.matrix,
          gram.copies,
          data.team());
      return;
    }
    Precision precision = gram.matrix.precision();
    int most = device.memory().rowsAtOnce(MOST_PANEL_ROWS, pitch * precision.bytes());
    for (int first = 0; first < terms.count(); first += most) {
      RowState.Terms part = terms.part(first, most);
      device.blas().addProducts(gather(block, part, precision), part.count(), width, gram.matrix);
    }
  }

  /** A panel with the row √weight × z for each term. */
  private DeviceMatrix gather(DeviceRows.Block block, RowState.Terms terms, Precision precision) {
    DeviceMatrix panel =
        device.memory().scratch(DeviceMemory.Scratch.PANEL, terms.count(), pitch, precision);
    if (!data.layout.isDense()) {
      device.clear(panel.address(), panel.bytes(terms.count()));
    }
    kernels.launch(
        "gather" + panel.bits(),
        data.blocksFor(terms.count()),
        block.design(),
        block.positions(),
        state.scaling,
        terms.struct(),
        panel,
        data.team());
    return panel;
  }

  private void merge(Gram gram, int a, int b, DeviceMatrix hessian) {
    device
        .kernels(CudaCurvature.MATRIX_KERNELS)
        .launch(
            "addBlock" + gram.matrix.bits() + "To" + hessian.bits(),
            device.blocksFor(width, 1),
            hessian,
            gram.matrix,
            gram.copies,
            width,
            a,
            b);
  }

  void addDiagonal(RowRange rows, double[] diagonal) {
    state.offer(rows, 0, outputs);
    PassPlan plan = new PassPlan(device, data, rows.count(), outputs, width * outputs);
    data.forEachBlock(
        rows,
        block ->
            kernels.launch(
                "addSquares",
                plan.blocks(),
                block.design(),
                block.positions(),
                state.struct,
                state.scaling,
                plan.struct()));
    double[] sums = plan.totals();
    for (int j = 0; j < sums.length; j++) {
      diagonal[j] += sums[j];
    }
  }

  void updateFactor(RowRange rows, FactorUpdate update) {
    state.offer(rows, 0, outputs);
    RowState.Term term = outputs == 1 ? new RowState.Term(0, 0) : RowState.Term.ROW_WEIGHT_ALONE;
    long linePitch = DeviceMatrix.alignedPitch((long) width * outputs);
    int most = device.memory().rowsAtOnce(rows.count(), outputs * linePitch * Double.BYTES);
    data.forEachBlock(
        rows,
        block -> {
          RowState.Terms terms = state.select(block.rows(), Thinning.NONE, term);
          for (int first = 0; first < terms.count(); first += most) {
            RowState.Terms part = terms.part(first, most);
            DeviceMatrix panel = gather(block, part, Precision.FLOAT64);
            update.fold(
                outputs == 1 ? panel : expand(block, part, panel, linePitch),
                part.count() * outputs);
          }
        });
  }

  /** A line for each term and class. */
  private DeviceMatrix expand(
      DeviceRows.Block block, RowState.Terms terms, DeviceMatrix panel, long linePitch) {
    long lines = (long) terms.count() * outputs;
    DeviceMatrix expanded =
        device.memory().scratch(DeviceMemory.Scratch.EXPANDED, lines, linePitch, Precision.FLOAT64);
    kernels.launch(
        "expandByClass",
        device.blocksFor(lines, 1),
        block.positions(),
        state.struct,
        terms.struct(),
        panel,
        width,
        expanded);
    return expanded;
  }
}
