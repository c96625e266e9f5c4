package org.incnewton.internal.rows;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.incnewton.internal.categories.Elimination;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.RowWorkspace;

/**
 * Rows in memory, which a back end takes whole.
 *
 * @param spare where the rank, the fit and the standard errors hand on one elimination of these
 *     rows
 */
public record ResidentRows(LabelledRows rows, RowCounts counts, AtomicReference<Elimination> spare)
    implements TrainingRows {
  public static ResidentRows of(LabelledRows rows) {
    return new ResidentRows(rows, RowCounts.of(rows), new AtomicReference<>());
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
    return of(map.apply(new Block(0, rows)));
  }

  @Override
  public long memory(Backend device) {
    return device.memory();
  }

  @Override
  public OpenRows open(RowModel model, Backend device, Runnable extraPass) {
    RowWorkspace workspace = device.open(model.on(rows));
    return () -> workspace;
  }
}
