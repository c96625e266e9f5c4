package org.incnewton.internal;

import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * The settings that only the incremental method reads.
 *
 * @param hessianBound C, or NaN where the caller gave none
 * @param shuffleSeed empty for the cyclic order
 */
public record CycleSettings(
    StepSchedule step, double hessianBound, OptionalLong shuffleSeed, boolean diagnostics) {
  public static final CycleSettings DEFAULTS =
      new CycleSettings(StepSchedule.UNIT, Double.NaN, OptionalLong.empty(), false);

  /** A warning for each of these that was set, for a fit by the default method. */
  public List<String> unusedWarnings() {
    return Stream.of(
            step instanceof StepSchedule.Unit ? "" : "withStep",
            Double.isNaN(hessianBound) ? "" : "withHessianBound",
            shuffleSeed.isEmpty() ? "" : "withShuffle",
            diagnostics ? "withDiagnostics" : "")
        .filter(setting -> !setting.isEmpty())
        .map(setting -> setting + " has no effect without withMethod(INCREMENTAL)")
        .toList();
  }

  public CycleSettings withStep(StepSchedule schedule) {
    return new CycleSettings(schedule, hessianBound, shuffleSeed, diagnostics);
  }

  public CycleSettings withHessianBound(double bound) {
    return new CycleSettings(step, bound, shuffleSeed, diagnostics);
  }

  public CycleSettings withShuffle(long seed) {
    return new CycleSettings(step, hessianBound, OptionalLong.of(seed), diagnostics);
  }

  public CycleSettings withDiagnostics(boolean wanted) {
    return new CycleSettings(step, hessianBound, shuffleSeed, wanted);
  }
}
