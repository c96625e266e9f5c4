package org.incnewton.internal.rows;

import java.io.Serializable;
import org.incnewton.internal.data.LabelledRows;

/** Counts rows as they stream past, and keeps a sample of them. */
public final class Census implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long SAMPLE_BYTES = 16 << 20;
  private static final int HEAP_PER_SAMPLE = 16;

  private final Sample sample;
  private RowCounts counts = RowCounts.NONE;

  public Census(long sampleBytes) {
    sample = new Sample(sampleBytes);
  }

  public static long usualSampleBytes() {
    return Math.min(SAMPLE_BYTES, Runtime.getRuntime().maxMemory() / HEAP_PER_SAMPLE);
  }

  public void add(long blockId, LabelledRows rows) {
    counts = counts.plus(RowCounts.of(rows));
    sample.add(blockId, rows);
  }

  public void absorb(Census other) {
    counts = counts.plus(other.counts);
    sample.absorb(other.sample);
  }

  public RowCounts counts() {
    return counts;
  }

  public LabelledRows sample() {
    return sample.rows(counts.columns(), counts.hasOffsets());
  }
}
