package org.incnewton.internal.cuda;

import java.util.List;
import java.util.function.Consumer;
import org.incnewton.DeviceException;
import org.incnewton.internal.SelfCheck;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.cuda.matrix.CudaCurvature;
import org.incnewton.internal.cuda.rows.CudaCurveWorkspace;
import org.incnewton.internal.cuda.rows.CudaWorkspace;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.DeviceFault;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowWorkspace;

/**
 * The back end on one NVIDIA GPU or several. Only a generalised linear model uses more than one.
 */
public final class CudaBackend implements Backend {
  private final DeviceGroup group;
  private final boolean checks;
  private boolean shared;

  /** With {@code checks}, kernels are held against the CPU before their first use. */
  public CudaBackend(DeviceGroup group, boolean checks) {
    this.group = group;
    this.checks = checks;
  }

  public DeviceGroup group() {
    return group;
  }

  @Override
  public String name() {
    return "cuda";
  }

  @Override
  public List<Integer> devices() {
    return group.devices().stream().limit(shared ? group.size() : 1).map(Device::number).toList();
  }

  /** Methods count a matrix as a triangle. cuBLAS needs its square, so they are told of half. */
  @Override
  public long memory() {
    return group.devices().stream()
            .mapToLong(device -> device.memory().capacity())
            .min()
            .orElseThrow()
        / 2;
  }

  @Override
  public RowWorkspace open(GlmProblem problem) {
    shared = true;
    CudaWorkspace workspace = new CudaWorkspace(group, problem);
    if (checks) {
      List<Object> kind = CudaWorkspace.kindOf(problem);
      for (Device device : group.devices()) {
        check(device, kind, alone -> SelfCheck.passes(alone, problem));
      }
      if (group.size() > 1) {
        Backend together = new CudaBackend(group, false);
        group
            .first()
            .checkOnce(List.of(kind, devices()), () -> SelfCheck.passes(together, problem));
      }
    }
    return workspace;
  }

  private static void check(Device device, Object kind, Consumer<Backend> check) {
    try {
      device.checkOnce(
          kind, () -> check.accept(new CudaBackend(new DeviceGroup(List.of(device)), false)));
    } catch (DeviceException e) {
      throw DeviceFault.blame(device.number(), e);
    }
  }

  /** Java code stays on the host, on the caller's thread, and only its factor is on the GPU. */
  @Override
  public CurveWorkspace open(CurveProblem problem) {
    return problem.residuals() instanceof CurveProblem.Compiled compiled
        ? new CudaCurveWorkspace(group.first(), problem, compiled)
        : CpuBackend.open(1).open(problem);
  }

  @Override
  public Curvature curvature(int dimension, Precision precision) {
    if (checks) {
      check(group.first(), Curvature.class, SelfCheck::matrices);
    }
    return new CudaCurvature(group.first(), dimension, precision);
  }

  @Override
  public void close() {
    group.close();
  }
}
