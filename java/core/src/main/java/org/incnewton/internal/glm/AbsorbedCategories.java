package org.incnewton.internal.glm;

import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.categories.PerfectRows;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.rows.ResidentRows;

/** What a task's absorbed categories mean for its columns and its rows. */
public record AbsorbedCategories(GlmTask task) {
  /** Refuses a model that cannot absorb them, and a row without a level. */
  public static void check(LabelledRows data, GlmSpec spec) {
    if (spec.hasManyClasses() && data.hasAbsorbed()) {
      throw new InvalidInputException(
          "withAbsorbed cannot go with the "
              + spec.loss().family().name()
              + " family: a level would need a coefficient for each class");
    }
    if (!spec.loss().rowsAreIndependent() && data.hasAbsorbed()) {
      throw new InvalidInputException(
          "withAbsorbed cannot go with the "
              + spec.loss().family().name()
              + " family: make strata of such categories");
    }
    if (data.design() instanceof CodedColumns coded) {
      IntStream.range(0, coded.codes().length)
          .filter(coded::isAbsorbed)
          .forEach(k -> checkLevels(data, coded.codes()[k], k));
    }
  }

  private static void checkLevels(LabelledRows data, int[] codes, int category) {
    for (int row = 0; row < codes.length; row++) {
      if (codes[row] < 0 && data.weight(row) > 0) {
        throw InvalidInputException.inRow(
            row,
            "category " + category + " is absorbed, so it has no reference level, and no code -1");
      }
    }
  }

  private Optional<CodedColumns> coded() {
    return task.rows()
        .resident()
        .filter(LabelledRows::hasAbsorbed)
        .map(rows -> (CodedColumns) rows.design());
  }

  /** How many of the last columns are their levels. */
  public int columns() {
    return coded().map(coded -> coded.columns() - coded.shownColumns()).orElse(0);
  }

  /** Those whose levels have no penalty and no bound. */
  public int[] free() {
    CodedColumns coded = coded().orElse(null);
    if (coded == null) {
      return new int[0];
    }
    int[] firsts = coded.firstColumns();
    return IntStream.range(0, coded.codes().length)
        .filter(coded::isAbsorbed)
        .filter(k -> IntStream.range(firsts[k], firsts[k + 1]).allMatch(task.penalty()::isFree))
        .toArray();
  }

  /** The rows that those fit perfectly, if there are any. A formula's loss does not say. */
  public Optional<PerfectRows> perfectRows() {
    int[] free = free();
    if (free.length == 0 || task.spec().loss().family() instanceof FormulaLoss) {
      return Optional.empty();
    }
    return Optional.of(PerfectRows.of(task.rows().sample(), free, task.spec().loss()))
        .filter(found -> found.count() > 0);
  }

  /** The task on the other rows. */
  public GlmTask without(PerfectRows perfect, int threads) {
    LabelledRows others = perfect.others();
    if (others.rows() == 0) {
      throw new InvalidInputException(
          "the absorbed categories fit every row perfectly, so none is left to fit");
    }
    try (CpuBackend cpu = CpuBackend.open(threads)) {
      return GlmTask.of(
          task.spec(),
          task.response(),
          ResidentRows.of(others),
          cpu.moments(others.design()),
          task.names(),
          Response.leastLoss(others, task.spec().loss()));
    }
  }
}
