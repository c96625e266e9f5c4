package org.incnewton.internal.minimize;

import java.util.Arrays;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.linalg.SparsePattern;
import org.incnewton.internal.linalg.SymmetricProduct;
import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.vector.Vector;

/** {@link AssembledHessian} for a workspace on the host. */
final class HostHessian implements AssembledHessian {
  private final SumWorkspace workspace;
  private final SumPattern pattern;
  private final SparsePattern matrix;
  private final SymmetricProduct products;
  private final double[] entries;
  private double[][] upper = {};

  HostHessian(SumWorkspace workspace, SumPattern pattern, CpuBackend host) {
    this.workspace = workspace;
    this.pattern = pattern;
    matrix = SparsePattern.of(pattern.starts(), pattern.columns());
    products = host.symmetricProduct(matrix);
    entries = new double[pattern.entries()];
  }

  @Override
  public void assemble(double share) {
    workspace.assemble(pattern, share, entries);
    int[] starts = pattern.starts();
    int n = matrix.dimension();
    // A sample that has missed a rare column says nothing of it.
    if (share < 1 && Arrays.stream(starts, 0, n).anyMatch(at -> entries[at] == 0)) {
      double[] whole = new double[n];
      workspace.diagonal(whole);
      for (int j = 0; j < n; j++) {
        entries[starts[j]] = entries[starts[j]] == 0 ? whole[j] : entries[starts[j]];
      }
    }
  }

  @Override
  public double[] entries() {
    return entries;
  }

  @Override
  public void diagonal(double[] diagonal) {
    Arrays.setAll(diagonal, j -> entries[matrix.diagonalSlot(j)]);
  }

  @Override
  public void multiply(Vector vector, Vector product) {
    products.multiply(entries, vector.read(), product.edit());
  }

  @Override
  public void addTo(Curvature dense) {
    if (upper.length == 0) {
      upper = new double[dense.dimension()][dense.dimension()];
    }
    dense.addMatrix(pattern.toDense(entries, upper));
  }
}
