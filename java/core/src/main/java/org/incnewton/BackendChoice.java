package org.incnewton;

/** Where a fit runs. {@link Summary#backendReason} says what was used, and why. */
public enum BackendChoice {
  /**
   * The GPU if there is one, the problem is large enough to gain and a self-check passes; otherwise
   * the CPU. If the GPU fails during the fit, the CPU carries on.
   */
  AUTO,
  /** The CPU, without looking for a GPU. */
  CPU,
  /** The GPU, or a {@link DeviceException}: it never falls back. */
  CUDA
}
