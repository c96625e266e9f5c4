package org.incnewton.internal.checkpoint;

import java.util.Iterator;
import org.incnewton.internal.data.FollowUp;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.spi.Backend;

/**
 * A fingerprint of rows and their order, the same for any layout and any cut into blocks. It is the
 * count of rows, the sum of their hashes, and the sum of that sum after each. Checkpoints hold it,
 * so it never changes.
 */
public final class DataPrint implements Pass<long[]> {
  private static final long serialVersionUID = 1;

  private DataPrint() {}

  /** Takes a pass. */
  public static double[] of(RowSource blocks) {
    long[] print = blocks.runOnHost(new DataPrint());
    return new double[] {(double) print[0], (double) (print[1] >>> 11), (double) (print[2] >>> 11)};
  }

  @Override
  public long[] over(Iterator<Block> blocks, Backend backend) {
    long[] print = new long[3];
    while (blocks.hasNext()) {
      LabelledRows rows = blocks.next().rows();
      int[] indices = new int[rows.design().longestRow()];
      double[] values = new double[indices.length];
      for (int row = 0; row < rows.rows(); row++) {
        long sum = hash(-1, rows.labels()[row]) + hash(-2, rows.weight(row));
        sum += hash(-3, rows.offset(row)) + rows.columns() + hash(rows.followUp(), row);
        for (int k = rows.design().readRow(row, indices, values) - 1; k >= 0; k--) {
          sum += hash(indices[k], values[k]);
        }
        print[0]++;
        print[1] += mix(sum);
        print[2] += print[1];
      }
    }
    return print;
  }

  /** It is 0 for rows that are no survival data. */
  private static long hash(FollowUp followUp, int row) {
    return hash(-4, followUp.isEvent(row) ? 1 : 0)
        + hash(-5, followUp.starts() == null ? 0 : followUp.start(row))
        + hash(-6, followUp.stratum(row));
  }

  private static long hash(int column, double value) {
    return value == 0 ? 0 : mix(Double.doubleToLongBits(value) + column * 0x9E3779B97F4A7C15L);
  }

  private static long mix(long bits) {
    long z = (bits ^ bits >>> 32) * 0xD6E8FEB86659FD93L;
    z = (z ^ z >>> 32) * 0xD6E8FEB86659FD93L;
    return z ^ z >>> 32;
  }

  @Override
  public long[] merge(long[] earlier, long[] later) {
    return new long[] {
      earlier[0] + later[0], earlier[1] + later[1], earlier[2] + later[2] + earlier[1] * later[0]
    };
  }

  @Override
  public long bytes() {
    return 3 * Long.BYTES;
  }
}
