package org.incnewton.internal.rows;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.Triangles;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;

/**
 * One reading of the blocks for the loss and the gradient at a point, and with them either the
 * curvature or how far that has drifted. Curvature stays on the device until a run's end.
 *
 * @param reference the point from which to measure drift
 * @param kept takes the matrices in place of the sums, if the pass runs on its device
 */
public record StreamedPass(
    RowModel model,
    double[] point,
    boolean compensated,
    @Nullable Gathering gathering,
    @Nullable double[] reference,
    KeptMatrices kept)
    implements Pass<PassSums> {

  public StreamedPass(
      RowModel model,
      double[] point,
      boolean compensated,
      @Nullable Gathering gathering,
      @Nullable double[] reference) {
    this(model, point, compensated, gathering, reference, new KeptMatrices(null));
  }

  @Override
  public PassSums over(Iterator<Block> blocks, Backend backend) {
    PassSums sums = new PassSums(point.length, gathers(Gathering.Kind.DIAGONAL) || gathersFactor());
    List<Curvature> own = new ArrayList<>();
    List<Curvature> matrices = kept.keepsFor(backend) ? kept.matrices() : own;
    try (VectorSpace space = backend.openVectors()) {
      Slopes slopes = new Slopes(space, sums);
      while (blocks.hasNext()) {
        Block block = blocks.next();
        LabelledRows rows = block.rows();
        if (rows.rows() > 0) {
          if (matrices.isEmpty()) {
            allocate(matrices, backend);
          }
          try (RowWorkspace workspace = backend.open(model.on(rows))) {
            RowRange all = RowRange.all(rows.rows());
            if (slopes.add(workspace, all) && gathering != null) {
              ImportanceSampling sampling =
                  new ImportanceSampling(gathering.termsPerRow() * all.count(), block.id());
              gather(workspace, all, sampling, matrices, sums);
            }
          }
        }
      }
      slopes.finish();
      for (Curvature matrix : own) {
        sums.matrices.add(
            Triangles.pack(gathersFactor() ? matrix.readFactor() : matrix.readHessian()));
      }
    } finally {
      own.forEach(Curvature::close);
    }
    return sums;
  }

  /** Sums the blocks' evaluations. Its vectors stay on the device from one block to the next. */
  private final class Slopes {
    private final PassSums sums;
    private final Vector at;
    private final @Nullable Vector before;
    private final Vector part;
    private final Vector total;

    Slopes(VectorSpace space, PassSums sums) {
      this.sums = sums;
      at = space.wrap(point);
      before = reference == null ? null : space.wrap(reference);
      part = space.zeros(point.length);
      total = space.wrap(sums.gradient);
    }

    /** Returns whether the loss is still finite. */
    boolean add(RowWorkspace workspace, RowRange all) {
      if (before != null) {
        // No row's state outlives its block, so its earlier curvature weight is computed again.
        workspace.evaluate(all, before, part);
        workspace.markCurvature(all, part);
      }
      Evaluation block =
          compensated
              ? workspace.evaluateCompensated(point, part.edit())
              : workspace.evaluate(all, at, part).get();
      total.combine(total, Scalar.of(1), part);
      sums.addBlock(all.count(), block, before == null ? Drift.NONE : workspace.drift());
      return Double.isFinite(sums.evaluation.loss());
    }

    /** Brings the gradient back into the sums. */
    void finish() {
      total.read();
    }
  }

  private void allocate(List<Curvature> matrices, Backend backend) {
    if (gathering == null || gathers(Gathering.Kind.DIAGONAL)) {
      return;
    }
    int count = gathers(Gathering.Kind.CLASS_BLOCKS) ? model.outputs() : 1;
    boolean single = gathers(Gathering.Kind.CLASS_BLOCKS) || gathers(Gathering.Kind.FLOAT32);
    for (int k = 0; k < count; k++) {
      matrices.add(
          backend.curvature(point.length / count, single ? Precision.FLOAT32 : Precision.FLOAT64));
    }
  }

  private void gather(
      RowWorkspace workspace,
      RowRange all,
      ImportanceSampling sampling,
      List<Curvature> into,
      PassSums sums) {
    if (sums.diagonal.length > 0) {
      workspace.accumulateDiagonal(all, sums.diagonal);
    }
    for (int k = 0; k < into.size(); k++) {
      if (gathersFactor()) {
        workspace.updateFactor(all, into.get(k));
      } else if (gathers(Gathering.Kind.CLASS_BLOCKS)) {
        workspace.accumulateClass(all, sampling, k, into.get(k));
      } else {
        workspace.accumulate(all, sampling, into.get(k));
      }
    }
  }

  @Override
  public PassSums merge(PassSums earlier, PassSums later) {
    if (earlier.rows == 0) {
      return later;
    }
    earlier.addVectors(later);
    for (int k = 0; k < later.matrices.size(); k++) {
      double[][] sum = earlier.matrices.get(k);
      double[][] part = later.matrices.get(k);
      if (gathersFactor()) {
        earlier.matrices.set(k, stacked(sum, part));
      } else {
        for (int i = 0; i < sum.length; i++) {
          PassSums.add(part[i], sum[i]);
        }
      }
    }
    return earlier;
  }

  @Override
  public long bytes() {
    long side =
        gathers(Gathering.Kind.CLASS_BLOCKS) ? point.length / model.outputs() : point.length;
    boolean matrices = gathering != null && !gathers(Gathering.Kind.DIAGONAL);
    return Double.BYTES * (2 + (matrices ? side / 2 : 0)) * point.length;
  }

  /** The factor of two factors' rows together. */
  private static double[][] stacked(double[][] first, double[][] second) {
    try (CpuBackend cpu = CpuBackend.open(1);
        Curvature factor = cpu.curvature(first.length, Precision.FLOAT64)) {
      factor.writeFactor(Triangles.unpack(first));
      factor.updateFactor(Triangles.unpack(second), second.length);
      return Triangles.pack(factor.readFactor());
    }
  }

  private boolean gathersFactor() {
    return gathers(Gathering.Kind.FACTOR);
  }

  private boolean gathers(Gathering.Kind shape) {
    return gathering != null && gathering.kind() == shape;
  }
}
