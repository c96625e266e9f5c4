package org.incnewton.spark;

import java.util.Set;
import org.incnewton.GlmFit;

/** How a fit on a cluster went. Only this library implements the interface. */
public interface ClusterFit {
  /** The status, the objective and the passes. The back end that it names is the driver's. */
  GlmFit fit();

  /**
   * The back ends on which tasks summed rows: {@code cpu-simd}, {@code cpu-scalar}, {@code cuda}.
   */
  Set<String> executorBackends();
}
