package org.incnewton.internal.cuda.sums;

import java.util.Arrays;
import org.incnewton.DeviceException;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.data.Design;

/** The sparse rows of a dot, which the device holds both by rows and by columns. */
final class SparseDotRows implements VariableRows.Expandable {
  private static final int MOST_ENTRIES = Integer.MAX_VALUE - 8;

  private final SumDevice gpu;
  private final Struct rows;
  private final SegmentedSum columns;
  private final int team;

  SparseDotRows(SumDevice gpu, Design design) {
    if (design.entries() > MOST_ENTRIES) {
      throw new DeviceException(
          "on a GPU, a dot takes at most " + MOST_ENTRIES + " sparse entries");
    }
    this.gpu = gpu;
    int[] starts = new int[design.rows() + 1];
    int[] rowOf = new int[(int) design.entries()];
    int[] columnOf = new int[rowOf.length];
    double[] values = new double[rowOf.length];
    int[] rowColumns = new int[design.longestRow()];
    double[] rowValues = new double[rowColumns.length];
    for (int row = 0; row < design.rows(); row++) {
      int length = design.readRow(row, rowColumns, rowValues);
      starts[row + 1] = starts[row] + length;
      Arrays.fill(rowOf, starts[row], starts[row + 1], row);
      System.arraycopy(rowColumns, 0, columnOf, starts[row], length);
      System.arraycopy(rowValues, 0, values, starts[row], length);
    }
    rows = Struct.of(gpu.hold(starts), gpu.hold(columnOf), gpu.hold(values), (long) design.rows());
    columns = SegmentedSum.of(gpu, columnOf, rowOf, values);
    team = SumDevice.teamFor(values.length / Math.max(1.0, design.rows()));
  }

  @Override
  public void multiply(long vector, Range range, long values) {
    long threads = (long) range.count() * team;
    gpu.launch("multiplySparse", threads, rows, vector, range.from(), range.to(), team, values);
  }

  @Override
  public void addTransposed(long values, Range range, boolean squared, long sums) {
    columns.add(SumDevice.entry(values, range.from()), 1, range, squared, 1, sums);
  }

  @Override
  public void addTransposed(DeviceMatrix panel, Range range, long sums) {
    columns.add(panel.address(), (int) panel.pitch(), range, false, 1, sums);
  }

  @Override
  public void expand(long scales, Range range, DeviceMatrix panel) {
    gpu.device.clear(panel.address(), panel.bytes(range.count()));
    long threads = (long) range.count() * KernelModule.WARP;
    gpu.launch("expandSparse", threads, rows, scales, range.from(), range.to(), panel);
  }
}
