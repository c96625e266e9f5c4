package org.incnewton.internal.cuda.sums;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.vectors.DeviceVector;
import org.incnewton.internal.vector.Grouping;
import org.incnewton.internal.vector.Vector;

/** {@link Grouping} on a GPU. Its codes, and its members by group, go there when first needed. */
final class DeviceGrouping implements Grouping {
  private final SumDevice gpu;
  private final int[] codes;
  private @Nullable Long address;

  /** Its targets count from group −1. */
  private @Nullable SegmentedSum sums;

  DeviceGrouping(SumDevice gpu, int[] codes) {
    this.gpu = gpu;
    this.codes = codes;
  }

  /** That of the codes. */
  long address() {
    if (address == null) {
      address = gpu.hold(codes);
    }
    return address;
  }

  @Override
  public void addSums(Vector byMember, Vector byGroup, int at) {
    long values = DeviceVector.source(byMember);
    ((DeviceVector) byGroup).change(totals -> addSums(values, SumDevice.entry(totals, at)));
  }

  private void addSums(long byMember, long byGroup) {
    if (sums == null) {
      sums = SegmentedSum.of(gpu, Arrays.stream(codes).map(code -> code + 1).toArray());
    }
    sums.add(byMember, new Range(0, codes.length), 1, SumDevice.entry(byGroup, -1));
  }

  @Override
  public void addEntries(Vector byGroup, int at, Vector byMember, int from, int to) {
    long entries = SumDevice.entry(DeviceVector.source(byGroup), at);
    ((DeviceVector) byMember)
        .change(
            values ->
                gpu.launchSparse(
                    "addGroupEntries", to - from, address(), entries, from, to, values));
  }

  @Override
  public void addProduct(
      Vector entries, Grouping columns, Vector vector, int vectorAt, Vector product, int at) {
    long values = DeviceVector.source(entries);
    long factors = SumDevice.entry(DeviceVector.source(vector), vectorAt);
    ((DeviceVector) product)
        .change(
            totals ->
                addProduct(values, (DeviceGrouping) columns, factors, SumDevice.entry(totals, at)));
  }

  /** The same for addresses, each of which is that of member or group 0. */
  void addProduct(long entries, DeviceGrouping columns, long vector, long product) {
    try (DeviceBuffer terms = gpu.temporary(codes.length)) {
      gpu.launchSparse(
          "multiplyEntries", codes.length, entries, columns.address(), vector, codes.length, terms);
      addSums(terms.address(), product);
    }
  }
}
