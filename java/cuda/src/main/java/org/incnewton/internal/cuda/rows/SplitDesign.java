package org.incnewton.internal.cuda.rows;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.RowRange;

/**
 * A design dealt to some devices, a run of rows to each, with bytes in proportion to the cards'
 * sizes. If it is kept, all problems that have its rows, or pick some as folds do, share one copy
 * of each run.
 */
public final class SplitDesign {
  private final List<Device> devices;
  final RowLayout layout;
  private final boolean kept;

  /** Where each device's run begins, and then the number of rows. */
  private final int[] bounds;

  /** Each is made when it is first wanted, and lasts as long as its device. */
  private final Map<Integer, StoredRows> copies = new ConcurrentHashMap<>();

  /** Unless it is {@code kept}, it serves one problem, and its copies end with that. */
  public SplitDesign(List<Device> devices, Design design, boolean kept) {
    this.kept = kept;
    this.devices = devices;
    layout = RowLayout.of(design, devices.stream().mapToInt(Device::uploadThreads).sum());
    bounds = new int[devices.size() + 1];
    bounds[devices.size()] = design.rows();
    if (devices.size() > 1) {
      double whole =
          IntStream.range(0, design.rows()).mapToLong(row -> 1 + layout.bytes(row)).sum();
      double memory = devices.stream().mapToLong(device -> device.card().bytes()).sum();
      double left = 0;
      for (int k = 1, row = 0; k < devices.size(); k++) {
        left += whole * devices.get(k - 1).card().bytes() / memory;
        for (; left > 0 && row < design.rows(); row++) {
          left -= 1 + layout.bytes(row);
        }
        bounds[k] = row;
      }
    }
  }

  /**
   * The run of a problem's rows that falls to a device.
   *
   * @param picked the design's row for each of the problem's, or null if it has them all
   */
  Positions shareOf(int place, @Nullable int[] picked) {
    int from = countBelow(bounds[place], picked);
    return Positions.of(RowRange.all(countBelow(bounds[place + 1], picked) - from), from);
  }

  private static int countBelow(int row, @Nullable int[] picked) {
    int found = picked == null ? row : Arrays.binarySearch(picked, row);
    return found < 0 ? ~found : found;
  }

  /** A device's share of a problem's features: in the common copy, if there is one. */
  DeviceRows open(int place, RowLayout own, @Nullable int[] picked) {
    Device device = devices.get(place);
    Positions share = shareOf(place, picked);
    if (!kept || !isHeldOn(place)) {
      return new DeviceRows(device, own, share);
    } else if (picked == null) {
      return new DeviceRows(device, own, share, copyOn(place), null);
    }
    int[] slots = new int[share.count()];
    Arrays.setAll(slots, i -> picked[share.row(i)] - bounds[place]);
    return new DeviceRows(device, own, share, copyOn(place), slots);
  }

  /** Uploads a device's run, unless it is there or has no room, and says whether it is there. */
  public boolean isHeldOn(int place) {
    return copyOn(place).isHeld();
  }

  /** Not computeIfAbsent, under whose lock the devices might take turns to upload. */
  private StoredRows copyOn(int place) {
    StoredRows copy = copies.get(place);
    if (copy == null) {
      copy = new StoredRows(devices.get(place), layout, shareOf(place, null));
      copy.keep();
      copies.put(place, copy);
    }
    return copy;
  }
}
