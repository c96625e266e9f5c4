package org.incnewton.internal.rows;

import java.util.Iterator;
import java.util.Optional;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Backend;

/** Rows that are read again, a block at a time, for each pass. */
public record StreamedRows(RowSource source, RowCounts counts, LabelledRows sample)
    implements TrainingRows {
  /** A pass has a matrix of its own, and a copy on the host, beside the method's two. */
  private static final int MATRIX_COPIES = 3;

  private record Counting(long bytes) implements Pass<Census> {
    @Override
    public Census over(Iterator<Block> blocks, Backend backend) {
      Census census = new Census(bytes);
      blocks.forEachRemaining(block -> census.add(block.id(), block.rows()));
      return census;
    }

    @Override
    public Census merge(Census earlier, Census later) {
      earlier.absorb(later);
      return earlier;
    }
  }

  @Override
  public Optional<LabelledRows> resident() {
    return Optional.empty();
  }

  /** Takes a pass. */
  @Override
  public TrainingRows map(BlockMap map) {
    RowSource mapped = source.map(map);
    Census census = mapped.runOnHost(new Counting(Census.usualSampleBytes()));
    return new StreamedRows(mapped, census.counts(), census.sample());
  }

  @Override
  public long memory(Backend device) {
    return Math.min(device.memory(), source.memory(device)) / MATRIX_COPIES;
  }

  @Override
  public OpenRows open(RowModel model, Backend device, Runnable extraPass) {
    return new StreamedWorkspace(this, model, device, extraPass);
  }
}
