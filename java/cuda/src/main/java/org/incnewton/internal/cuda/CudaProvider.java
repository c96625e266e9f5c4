package org.incnewton.internal.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.DeviceException;
import org.incnewton.internal.cuda.driver.Context;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.cuda.loading.NativeLibraries;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.BackendProvider;
import org.incnewton.internal.spi.Speed;

/** The CUDA back end's entry. It names no JCuda class, so that making one loads nothing. */
public final class CudaProvider implements BackendProvider {
  static {
    // As a named module, this one would not see JCuda on the class path.
    Module own = CudaProvider.class.getModule();
    own.addReads(own.getClassLoader().getUnnamedModule());
  }

  @Override
  public List<String> devices() {
    NativeLibraries.loadDriver();
    return IntStream.range(0, Context.deviceCount()).mapToObj(Context::describe).toList();
  }

  @Override
  public String libraries() {
    NativeLibraries.loadDriver();
    loadLibraries();
    return NativeLibraries.describe();
  }

  private static void loadLibraries() {
    List<Integer> capabilities =
        IntStream.range(0, Context.deviceCount())
            .mapToObj(number -> Context.card(number).capability())
            .toList();
    NativeLibraries.loadAll(Context.driverVersion(), capabilities);
  }

  @Override
  public Speed speed(List<Integer> devices) {
    NativeLibraries.loadDriver();
    int count = Context.deviceCount();
    List<Integer> present = devices.stream().filter(number -> number < count).toList();
    if (present.isEmpty()) {
      devices.forEach(Context::checkUsable);
    }
    return present.stream()
        .map(number -> Context.card(number).speed())
        .reduce(Speed::plus)
        .orElseThrow();
  }

  @Override
  public Backend open(List<Integer> devices, int threads) {
    DeviceGroup group = openGroup(devices);
    group.shareThreads(threads);
    return new CudaBackend(group, true, threads);
  }

  /** Opens all the devices, or none. */
  public static DeviceGroup openGroup(List<Integer> numbers) {
    NativeLibraries.loadDriver();
    numbers.forEach(Context::checkUsable);
    loadLibraries();
    List<Device> opened = new ArrayList<>();
    try {
      numbers.forEach(number -> opened.add(Device.open(number)));
      DeviceGroup group = new DeviceGroup(opened);
      group.connect();
      return group;
    } catch (DeviceException e) {
      opened.forEach(Device::close);
      throw e;
    }
  }
}
