package org.incnewton;

import java.util.List;
import org.incnewton.internal.Backends;
import org.incnewton.internal.cpu.CpuBackend;

/** What this machine can compute on, and how to have it ready before the data is. */
public final class Devices {
  private Devices() {}

  /** The CPU, and then each GPU after a self-check, or the reason why there is none. */
  public static List<Availability> list() {
    return Backends.describe().stream()
        .map(report -> new Availability(report.name(), report.usable(), report.detail()))
        .toList();
  }

  /** Chooses the CPU's kernels and loads their classes, as the first fit would otherwise do. */
  public static void load() {
    CpuBackend.open(1).close();
  }

  /**
   * Has the JIT compile a model's CPU kernels on a daemon thread, and returns at once. It pays in a
   * new JVM that has some megabytes to read before its first fit.
   */
  public static void warmUp() {
    CpuBackend.warmUp();
  }

  /** The same for the kernels of a {@link Curve}. */
  public static void warmUpForCurves() {
    CpuBackend.warmUpForCurves();
  }

  /** The same for a model with {@link Dataset#withAbsorbed absorbed} categories. */
  public static void warmUpForAbsorbed(Family family) {
    CpuBackend.inBackground(() -> PanelWarmUp.run(family));
  }

  /** Whether a back end or a device can be used. */
  public static final class Availability {
    private final String name;
    private final boolean usable;
    private final String detail;

    private Availability(String name, boolean usable, String detail) {
      this.name = name;
      this.usable = usable;
      this.detail = detail;
    }

    /** Such as {@code cpu-simd} or {@code cuda:0}. */
    public String name() {
      return name;
    }

    public boolean usable() {
      return usable;
    }

    /** One line on what it is, or on why it cannot be used. */
    public String detail() {
      return detail;
    }

    @Override
    public String toString() {
      return name + (usable ? " is usable: " : " is not usable: ") + detail;
    }
  }
}
