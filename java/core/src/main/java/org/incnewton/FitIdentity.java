package org.incnewton;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.incnewton.internal.CycleSettings;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.StepSchedule;

/**
 * What a checkpoint must agree on with the fit that resumes it. The back end, the threads and the
 * limit on cycles may differ. Each key is stored, and ends the sentence that refuses another fit's
 * checkpoint, so it never changes. A fact that is newer than format 1 is empty at its default.
 */
final class FitIdentity {
  /** A step rule is known by what it does in this cycle. */
  private static final int CYCLE = 1 << 20;

  private FitIdentity() {}

  static Map<String, double[]> of(Glm glm, double[] dataPrint, @Nullable double[] start) {
    Map<String, double[]> facts = apartFromStrength(glm, dataPrint, start);
    facts.put("another l2", numbers(glm.l2()));
    facts.put("another l1", glm.l1() == 0 ? numbers() : numbers(glm.l1()));
    return facts;
  }

  /** What the fits of one path share. */
  static Map<String, double[]> apartFromStrength(
      Glm glm, double[] dataPrint, @Nullable double[] start) {
    Family family = glm.family();
    SolverSettings solver = glm.solverSettings();
    CycleSettings cycles = solver.incremental();
    StepSchedule step = cycles.step();
    long seed = cycles.shuffleSeed().orElse(0);
    Map<String, double[]> facts = new LinkedHashMap<>();
    facts.put("another family", text(family.formula().orElse(family.name())));
    facts.put("another parameter of the family", numbers(family.parameter()));
    facts.put("other ties", text(family.ties().map(Ties::toString).orElse("")));
    facts.put("another link", text(family.hasDefaultLink() ? "" : family.link().toString()));
    facts.put("another choice of intercept", numbers(glm.hasIntercept() ? 1 : 0));
    facts.put("another choice of standardising", text(glm.isStandardized() ? "yes" : ""));
    facts.put("other penalty factors", text(listed("", glm.penaltyFactors())));
    facts.put(
        "other bounds",
        text(
            (glm.isNonNegative() ? "0" : "")
                + listed(">", glm.lowerBounds())
                + listed("<", glm.upperBounds())));
    facts.put(
        "other groups", glm.groups().map(groups -> numbers(groups.hashCode())).orElse(numbers()));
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

  /** Numbers are written as their bits, whose text is the same on every JDK. */
  private static String listed(String mark, Map<String, Double> values) {
    StringBuilder text = new StringBuilder();
    new TreeMap<>(values)
        .forEach(
            (name, value) ->
                text.append(name)
                    .append(mark)
                    .append(' ')
                    .append(Double.doubleToLongBits(value))
                    .append('\n'));
    return text.toString();
  }

  static double[] text(String text) {
    return text.chars().asDoubleStream().toArray();
  }

  private static double[] numbers(double... values) {
    return values;
  }
}
