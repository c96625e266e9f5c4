package org.incnewton;

import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.DenseCopy;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.AbsorbedCategories;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.rows.RowSource;

/** The caller's rows, in memory or as blocks, before they are checked against a model. */
record GlmInput(RowSource source, @Nullable LabelledRows resident) {
  static GlmInput of(Dataset data) {
    LabelledRows rows = DenseCopy.ifFaster(LabelledRows.of(data));
    return new GlmInput(RowSource.of(DataBlocks.of(List.of(rows))), rows);
  }

  static GlmInput of(DataBlocks data) {
    return new GlmInput(RowSource.of(data), null);
  }

  boolean streams() {
    return resident == null;
  }

  /** Takes the first pass. */
  GlmTask task(Glm glm) {
    return task(glm, HeapCheck.ONE_FIT);
  }

  GlmTask task(Glm glm, HeapCheck heap) {
    if (resident != null) {
      AbsorbedCategories.check(resident, glm.spec());
    }
    return resident == null
        ? GlmTask.of(source, glm.spec(), heap)
        : GlmTask.of(resident, glm.spec(), glm.solverSettings(), heap);
  }
}
