package org.incnewton.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.DeviceException;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.selfcheck.MatrixCheck;
import org.incnewton.internal.selfcheck.PassCheck;
import org.incnewton.internal.selfcheck.VectorCheck;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.BackendProvider;
import org.incnewton.internal.spi.DeviceFault;

/** Chooses the back end of a fit, and falls back to the CPU where that is allowed. */
public final class Backends {
  /** Overrides the flops below which {@code auto} leaves the GPU alone. */
  public static final String MINIMUM_WORK_PROPERTY = "incnewton.gpu.minimumWork";

  /** A few cores do this many flops in about the second that loading CUDA's libraries needs. */
  private static final long MINIMUM_WORK = 100_000_000_000L;

  /** An open back end, and one line on why it was chosen. */
  public record Choice(Backend backend, String reason) {
    public String name() {
      return backend.name();
    }

    public List<Integer> devices() {
      return backend.devices();
    }
  }

  /** A back end or a device, and why it is or is not usable. */
  public record Report(String name, boolean usable, String detail) {}

  private Backends() {}

  /**
   * Runs a job on the back end that the settings choose, and closes it. Under {@code auto} a job
   * that a GPU fails runs again on the other GPUs, or at last on the CPU; one that keeps its last
   * point carries on from there.
   *
   * @param work roughly the flops of the whole job
   */
  public static <T> T run(SolverSettings settings, double work, Function<Choice, T> job) {
    if (settings.backend() == BackendChoice.CUDA) {
      List<Integer> devices = devices(settings);
      try (Backend gpu = provider().open(devices)) {
        return job.apply(new Choice(gpu, "the GPU was asked for"));
      } catch (DeviceException e) {
        int culprit = DeviceFault.culprit(e).orElse(-1);
        String name = "GPU " + culprit;
        if (devices.size() == 1 || culprit < 0 || String.valueOf(e.getMessage()).contains(name)) {
          throw e;
        }
        throw new DeviceException("on " + name + ", " + e.getMessage(), e);
      }
    }
    if (settings.backend() == BackendChoice.CPU) {
      return onCpu(settings, "the CPU was asked for", job);
    }
    return work >= Long.getLong(MINIMUM_WORK_PROPERTY, MINIMUM_WORK)
        ? onAnyThatWorks(settings, job)
        : onCpu(settings, "the problem is too small to gain from a GPU", job);
  }

  private static <T> T onAnyThatWorks(SolverSettings settings, Function<Choice, T> job) {
    List<Integer> devices = List.of();
    String stage = "no GPU is usable: ";
    StringBuilder dropped = new StringBuilder();
    while (true) {
      try {
        devices = devices.isEmpty() ? new ArrayList<>(devices(settings)) : devices;
        try (Backend gpu = provider().open(devices)) {
          stage = "the GPU failed, and the CPU carried on: ";
          return job.apply(
              new Choice(gpu, "the problem is large and the GPU passed its check" + dropped));
        }
      } catch (DeviceException e) {
        Integer culprit = DeviceFault.culprit(e).orElse(-1);
        if (devices.size() <= 1 || !devices.remove(culprit)) {
          return onCpu(settings, stage + e.getMessage() + dropped, job);
        }
        dropped.append("; the fit carried on without GPU " + culprit + ": " + e.getMessage());
      }
    }
  }

  private static <T> T onCpu(SolverSettings settings, String reason, Function<Choice, T> job) {
    try (CpuBackend cpu = CpuBackend.open(settings.threads())) {
      return job.apply(new Choice(cpu, reason + "; " + cpu.reason()));
    }
  }

  private static List<Integer> devices(SolverSettings settings) {
    return settings.devices().isEmpty()
        ? IntStream.range(0, provider().devices().size()).boxed().toList()
        : settings.devices();
  }

  /** The CPU, and then each GPU after a self-check, or the reason why there is none. */
  public static List<Report> describe() {
    List<Report> reports = new ArrayList<>();
    int threads = SolverSettings.defaults().threads();
    try (CpuBackend cpu = CpuBackend.open(threads)) {
      reports.add(new Report(cpu.name(), true, threads + " threads, " + cpu.reason()));
    }
    try {
      BackendProvider provider = provider();
      List<String> devices = provider.devices();
      for (int device = 0; device < devices.size(); device++) {
        reports.add(check(provider, device, devices.get(device)));
      }
    } catch (DeviceException e) {
      reports.add(new Report("cuda", false, String.valueOf(e.getMessage())));
    }
    return reports;
  }

  private static Report check(BackendProvider provider, int device, String description) {
    try (Backend gpu = provider.open(List.of(device))) {
      PassCheck.run(gpu);
      MatrixCheck.run(gpu);
      VectorCheck.run(gpu);
      return new Report("cuda:" + device, true, description + "; the self-check passed");
    } catch (DeviceException e) {
      return new Report("cuda:" + device, false, description + "; " + e.getMessage());
    }
  }

  private static BackendProvider provider() {
    ClassPathProvider.admit();
    try {
      return ServiceLoader.load(BackendProvider.class, Backends.class.getClassLoader())
          .findFirst()
          .orElseThrow(
              () ->
                  new DeviceException(
                      "the CUDA back end is not on the class path: add"
                          + " org.incnewton:incnewton-cuda"));
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new DeviceException("the CUDA back end does not load: " + e, e);
    }
  }
}
