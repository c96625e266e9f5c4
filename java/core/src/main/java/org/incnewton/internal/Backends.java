package org.incnewton.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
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
import org.incnewton.internal.spi.Speed;
import org.incnewton.internal.spi.Step;

/** Chooses the back end of a fit, and falls back to the CPU where that is allowed. */
public final class Backends {
  /** If set, {@code auto} takes the GPU from this many flops on, and estimates no time. */
  public static final String MINIMUM_WORK_PROPERTY = "incnewton.gpu.minimumWork";

  private static final String NONE_USABLE = "no GPU is usable: ";
  private static final String INSIST = "; withBackend(CUDA) uses it all the same";

  /**
   * An open back end, and one line on why it was chosen.
   *
   * @param unusedGpu why a GPU that is present has no part in the job, and what would change that
   */
  public record Choice(Backend backend, String reason, Optional<String> unusedGpu) {
    public String name() {
      return backend.name();
    }

    public List<Integer> devices() {
      return backend.devices();
    }

    public Optional<String> shortage() {
      return backend.shortage();
    }
  }

  /** A back end or a device, and why it is or is not usable. */
  public record Report(String name, boolean usable, String detail) {}

  private Backends() {}

  /**
   * Runs a job on the back end that the settings choose, and frees what it made. Under {@code auto}
   * a job that a GPU fails runs again on the other GPUs, or at last on the CPU; one that keeps its
   * last point carries on from there.
   */
  public static <T> T run(SolverSettings settings, Workload work, Function<Choice, T> job) {
    return choose(settings, work, choice -> Step.ITERATIONS.timeByDefault(() -> job.apply(choice)));
  }

  private static <T> T choose(SolverSettings settings, Workload work, Function<Choice, T> job) {
    if (settings.backend() == BackendChoice.CUDA) {
      List<Integer> devices = devices(settings);
      try (KeptGpu kept = KeptGpu.hold()) {
        return kept.use(
            devices,
            () -> open(devices, settings),
            gpu -> job.apply(new Choice(gpu, "the GPU was asked for", Optional.empty())));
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
      return onCpu(settings, "the CPU was asked for", Optional.empty(), job);
    }
    Long minimum = Long.getLong(MINIMUM_WORK_PROPERTY);
    double cpuSeconds = work.cpuSeconds(settings.threads());
    if (minimum != null ? work.flops() < minimum : cpuSeconds < startSeconds()) {
      return leaveGpu(settings, "the problem is too small to gain from a GPU", job);
    }
    if (minimum != null || cpuSeconds == Double.POSITIVE_INFINITY) {
      return onAnyThatWorks(settings, "the problem is large", job);
    }
    return onFaster(settings, work, job);
  }

  private static double startSeconds() {
    return KeptGpu.isOpen() ? Workload.RESTART_SECONDS : Workload.START_SECONDS;
  }

  private static Backend open(List<Integer> devices, SolverSettings settings) {
    return Step.START.time(() -> provider().open(devices, settings.threads()));
  }

  /** The same for a job of which only the float64 flops are known. */
  public static <T> T run(SolverSettings settings, double flops, Function<Choice, T> job) {
    return run(settings, Workload.of(flops), job);
  }

  /** The driver is asked about its cards only if the best of them could win. */
  private static <T> T onFaster(SolverSettings settings, Workload work, Function<Choice, T> job) {
    double cpuSeconds = work.cpuSeconds(settings.threads());
    double gpuSeconds = startSeconds() + work.leastGpuSeconds(settings.threads());
    String onGpu = "at least %.1f s on a GPU";
    if (gpuSeconds < cpuSeconds) {
      try {
        Speed speed = Step.START.time(() -> provider().speed(devices(settings)));
        gpuSeconds = startSeconds() + work.gpuSeconds(speed, settings.threads());
        onGpu = "%.1f s on the GPU";
      } catch (DeviceException e) {
        return afterFailure(settings, NONE_USABLE + e.getMessage(), job);
      }
    }
    String times =
        String.format(
            Locale.ROOT, "an estimated %.1f s on the CPU and " + onGpu, cpuSeconds, gpuSeconds);
    return gpuSeconds < cpuSeconds
        ? onAnyThatWorks(settings, "the GPU should be faster (" + times + ")", job)
        : leaveGpu(settings, "the CPU should be faster (" + times + ")", job);
  }

  private static <T> T onAnyThatWorks(
      SolverSettings settings, String reason, Function<Choice, T> job) {
    List<Integer> devices = new ArrayList<>();
    try {
      devices.addAll(devices(settings));
    } catch (DeviceException e) {
      return afterFailure(settings, NONE_USABLE + e.getMessage(), job);
    }
    List<String> dropped = new ArrayList<>();
    try (KeptGpu kept = KeptGpu.hold()) {
      while (true) {
        String without = dropped.isEmpty() ? "" : "; " + String.join("; ", dropped);
        KeptGpu.Failure failure = kept.failures.get(devices);
        if (failure == null) {
          String[] stage = {NONE_USABLE};
          try {
            return kept.use(
                devices,
                () -> open(devices, settings),
                gpu -> {
                  stage[0] = "the GPU failed, and the CPU carried on: ";
                  return job.apply(
                      new Choice(
                          gpu,
                          reason + ", and the GPU passed its check" + without,
                          dropped.stream().reduce((first, second) -> first + "; " + second)));
                });
          } catch (DeviceException e) {
            failure = new KeptGpu.Failure(stage[0], e);
            kept.failures.put(List.copyOf(devices), failure);
          }
        }
        String message = failure.cause().getMessage();
        Integer culprit = DeviceFault.culprit(failure.cause()).orElse(-1);
        if (devices.size() <= 1 || !devices.remove(culprit)) {
          return afterFailure(settings, failure.stage() + message + without, job);
        }
        dropped.add("the fit carried on without GPU " + culprit + ": " + message);
      }
    }
  }

  private static <T> T leaveGpu(SolverSettings settings, String reason, Function<Choice, T> job) {
    Optional<String> line =
        NvidiaSigns.ofDriver() ? Optional.of(reason + INSIST) : Optional.empty();
    return onCpu(settings, reason, line, job);
  }

  private static <T> T afterFailure(
      SolverSettings settings, String reason, Function<Choice, T> job) {
    return onCpu(
        settings, reason, NvidiaSigns.ofCard() ? Optional.of(reason) : Optional.empty(), job);
  }

  private static <T> T onCpu(
      SolverSettings settings, String reason, Optional<String> unusedGpu, Function<Choice, T> job) {
    try (CpuBackend cpu = CpuBackend.open(settings.threads())) {
      return job.apply(new Choice(cpu, reason + "; " + cpu.reason(), unusedGpu));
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

  private static Report check(BackendProvider provider, int device, String card) {
    String description = card;
    try (Backend gpu = provider.open(List.of(device), 1)) {
      description += "; " + provider.libraries();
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
