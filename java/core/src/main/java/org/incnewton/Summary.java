package org.incnewton;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** How a fit ended and the work that it did. Only this library implements the interface. */
public interface Summary {
  Status status();

  /** One line: the stopping rule with its value and threshold, or what went wrong. */
  String message();

  /** The objective at the result, penalties included. */
  double objective();

  /**
   * A proved bound on how far the {@link #objective} is above its least value, from a duality gap.
   * It is empty where there is no proof, as for a model without a penalty or a loss that is not
   * convex.
   */
  default OptionalDouble gapBound() {
    return OptionalDouble.empty();
  }

  /** The steps after the first sweep, or the cycles of the incremental method. */
  int iterations();

  /** Rows evaluated, divided by the rows there are. */
  double passes();

  /** How often curvature was computed for all rows, sampled or not. */
  int refreshes();

  /** Cholesky factorisations. */
  int factorizations();

  /** The back end that finished the fit: {@code cpu-simd}, {@code cpu-scalar} or {@code cuda}. */
  String backend();

  /** One line on why that back end was used. */
  String backendReason();

  /**
   * Why {@link BackendChoice#AUTO} left an NVIDIA GPU of this machine unused, and what would change
   * that. It is empty if there is no such GPU.
   */
  default Optional<String> unusedGpu() {
    return Optional.empty();
  }

  /** The numbers of the GPUs that finished the fit; none on the CPU. */
  default List<Integer> devices() {
    return List.of();
  }

  /** Wall-clock time from the call to the result. */
  double seconds();

  /** How a model was fitted, in a few words: the kind of step and the form of Hessian. */
  default String plan() {
    return "";
  }

  /** What the caller should know beside the status, such as a setting that had no effect. */
  default List<String> warnings() {
    return List.of();
  }

  /** Each cycle of the incremental method, in order. The default method has none. */
  default List<Cycle> trace() {
    return List.of();
  }
}
