package org.incnewton;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.incnewton.internal.CycleSettings;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.StepSchedule;

/**
 * What a checkpoint must agree on with the fit that resumes it. The back end, the threads and the
 * limit on cycles may differ. Each key is stored, and ends the sentence that refuses another fit's
 * checkpoint, so it never changes.
 */
final class FitIdentity {
  /** A step rule is known by what it does in this cycle. */
  private static final int CYCLE = 1 << 20;

  private FitIdentity() {}

  static Map<String, double[]> of(Glm glm, double[] dataPrint, @Nullable double[] start) {
    Family family = glm.family();
    SolverSettings solver = glm.solverSettings();
    CycleSettings cycles = solver.incremental();
    StepSchedule step = cycles.step();
    long seed = cycles.shuffleSeed().orElse(0);
    Map<String, double[]> facts = new LinkedHashMap<>();
    facts.put(
        "another family",
        family.formula().orElse(family.name()).chars().asDoubleStream().toArray());
    facts.put("another parameter of the family", numbers(family.parameter()));
    facts.put("another link", family.link().toString().chars().asDoubleStream().toArray());
    facts.put("another l2", numbers(glm.spec().l2()));
    facts.put("another choice of intercept", numbers(glm.spec().intercept() ? 1 : 0));
    facts.put("another method", numbers(solver.method() == Method.INCREMENTAL ? 1 : 0));
    facts.put("another tolerance", numbers(solver.tolerance()));
    facts.put("another block size", numbers(solver.blockSize()));
    facts.put(
        "another step rule",
        numbers(step.isVariable() ? 1 : 0, step.first(CYCLE), step.shorten(CYCLE), step.control()));
    facts.put("another Hessian bound", numbers(cycles.hessianBound()));
    facts.put(
        "another shuffle",
        cycles.shuffleSeed().isPresent() ? numbers((int) (seed >> 32), (int) seed) : numbers());
    facts.put("another start", start == null ? numbers() : numbers(Arrays.hashCode(start)));
    facts.put("other data", dataPrint);
    return facts;
  }

  private static double[] numbers(double... values) {
    return values;
  }
}
