package org.incnewton.internal.cuda;

import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowWorkspace;

/** The back end on one NVIDIA GPU. */
public final class CudaBackend implements Backend {
  private final Device device;

  CudaBackend(Device device) {
    this.device = device;
  }

  public Device device() {
    return device;
  }

  @Override
  public String name() {
    return "cuda";
  }

  /** Methods count a matrix as a triangle. cuBLAS needs its square, so they are told of half. */
  @Override
  public long memory() {
    return device.memory().capacity() / 2;
  }

  @Override
  public RowWorkspace open(GlmProblem problem) {
    return new CudaWorkspace(device, problem);
  }

  /** Java code stays on the host, on the caller's thread, and only its factor is on the GPU. */
  @Override
  public CurveWorkspace open(CurveProblem problem) {
    return problem.residuals() instanceof CurveProblem.Compiled compiled
        ? new CudaCurveWorkspace(device, problem, compiled)
        : CpuBackend.open(1).open(problem);
  }

  @Override
  public Curvature curvature(int dimension, Precision precision) {
    return new CudaCurvature(device, dimension, precision);
  }

  @Override
  public void close() {
    device.close();
  }
}
