package org.incnewton;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.categories.PerfectRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.AbsorbedCategories;
import org.incnewton.internal.glm.GlmTask;

/**
 * What a fit made of its data. A table of standard errors needs the same, and usually follows at
 * once.
 *
 * @param task without the {@code perfect} rows
 */
record FittedRows(GlmTask task, @Nullable PerfectRows perfect) {
  /** All of a task's rows, but for any that an absorbed category fits perfectly. */
  static FittedRows of(GlmTask all, int threads) {
    AbsorbedCategories absorbed = new AbsorbedCategories(all);
    PerfectRows perfect = absorbed.perfectRows().orElse(null);
    return new FittedRows(perfect == null ? all : absorbed.without(perfect, threads), perfect);
  }

  /** Whether these very features went into the fit, with equal labels, weights and offsets. */
  boolean areOf(@Nullable LabelledRows data) {
    LabelledRows own = perfect == null ? task.rows().resident().orElse(null) : perfect.all();
    return data != null
        && own != null
        && own.design().equals(data.design())
        && Arrays.equals(own.labels(), data.labels())
        && Arrays.equals(own.weights(), data.weights())
        && Arrays.equals(own.offsets(), data.offsets())
        && own.followUp().matches(data.followUp());
  }
}
