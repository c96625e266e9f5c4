package org.incnewton.internal.rows;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.categories.Elimination;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowOrigin;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.survival.RiskSets;

/**
 * Rows in memory, which a back end takes whole.
 *
 * @param spare where the rank, the fit and the standard errors hand on one elimination of these
 *     rows
 * @param origin null unless they were picked from other rows
 */
public record ResidentRows(
    LabelledRows rows,
    RowCounts counts,
    AtomicReference<Elimination> spare,
    @Nullable RowOrigin origin)
    implements TrainingRows {
  /** A fit takes the loss of survival data many times, and so sorts it here. */
  public ResidentRows {
    rows = rows.followUp().isEmpty() ? rows : RiskSets.carriedBy(rows);
  }

  public static ResidentRows of(LabelledRows rows) {
    return new ResidentRows(rows, RowCounts.of(rows), new AtomicReference<>(), null);
  }

  @Override
  public RowSource source() {
    return new LocalBlocks(List.of(rows));
  }

  @Override
  public Optional<LabelledRows> resident() {
    return Optional.of(rows);
  }

  @Override
  public LabelledRows sample() {
    return rows;
  }

  @Override
  public TrainingRows map(BlockMap map) {
    Block block = new Block(0, rows);
    if (!(map instanceof RowSelection selection)) {
      return of(map.apply(block));
    }
    RowOrigin picked = new RowOrigin(rows.design(), selection.rowsOf(block));
    LabelledRows some = rows.select(picked.rows());
    return new ResidentRows(some, RowCounts.of(some), new AtomicReference<>(), picked);
  }

  @Override
  public long memory(Backend device) {
    return device.memory();
  }

  @Override
  public OpenRows open(RowModel model, Backend device, Runnable extraPass) {
    if (!model.loss().rowsAreIndependent()) {
      LabelledRows bare = LabelledRows.of(rows.design(), rows.labels());
      return new ComposedWorkspace(open(model.asLeastSquares().on(bare), device), model, rows);
    }
    RowWorkspace workspace = open(model.on(rows), device);
    return () -> workspace;
  }

  private DesignWorkspace open(GlmProblem problem, Backend device) {
    return origin == null ? device.open(problem) : device.open(problem, origin);
  }
}
