package org.incnewton.internal.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Triangles;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;

/**
 * The matrices that a pass gathers on the fit's own GPU, where they stay instead of crossing to the
 * host and back. A copy that has been sent to another process keeps nothing.
 */
public final class KeptMatrices implements Serializable, AutoCloseable {
  private static final long serialVersionUID = 1;

  private final transient @Nullable Backend device;
  private final transient List<Curvature> matrices = new ArrayList<>();

  /** With no device it keeps nothing. */
  public KeptMatrices(@Nullable Backend device) {
    this.device = device;
  }

  boolean keepsFor(Backend backend) {
    return backend == device && !backend.devices().isEmpty();
  }

  List<Curvature> matrices() {
    return matrices;
  }

  /** Adds one of the Hessians of the last pass to H, from here or else from the pass's sums. */
  public void addHessian(PassSums sums, int index, Curvature into) {
    if (matrices.isEmpty()) {
      into.addMatrix(Triangles.unpack(sums.matrices.get(index)));
    } else {
      into.add(matrices.get(index));
    }
  }

  /** The same for its factor, which goes to U. */
  public void addFactor(PassSums sums, Curvature into) {
    if (matrices.isEmpty()) {
      into.updateFactor(Triangles.unpack(sums.matrices.get(0)), into.dimension());
    } else {
      into.updateFactor(matrices.get(0));
    }
  }

  @Override
  public void close() {
    matrices.forEach(Curvature::close);
    matrices.clear();
  }
}
