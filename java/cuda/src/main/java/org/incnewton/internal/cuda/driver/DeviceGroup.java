package org.incnewton.internal.cuda.driver;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import org.incnewton.internal.spi.Precision;

/**
 * The GPUs of one fit. The first holds its matrices and vectors and is driven by the caller's
 * thread; each of the others holds only a share of the rows, and has a thread of its own.
 */
public final class DeviceGroup implements AutoCloseable {
  private final List<Device> devices;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          job -> {
            Thread thread = new Thread(job, "incnewton-gpu");
            thread.setDaemon(true);
            return thread;
          });

  /** Closing the group closes them. */
  public DeviceGroup(List<Device> devices) {
    this.devices = List.copyOf(devices);
  }

  /** Every copy between devices is from the first or to it. */
  public void connect() {
    for (Device other : devices.subList(1, devices.size())) {
      first().handles().context.reach(other.handles().context);
      other.handles().context.reach(first().handles().context);
    }
  }

  public List<Device> devices() {
    return devices;
  }

  public Device first() {
    return devices.get(0);
  }

  public int size() {
    return devices.size();
  }

  /**
   * Runs a job for each device's place in the group, all at once. It waits for the work of all but
   * the first device, so that a fault is reported by the device that had it.
   */
  public <T> List<T> map(IntFunction<T> job) {
    List<CompletableFuture<T>> others = new ArrayList<>();
    for (int k = 1; k < devices.size(); k++) {
      int place = k;
      others.add(
          CompletableFuture.supplyAsync(
              () -> {
                T result = job.apply(place);
                devices.get(place).synchronize();
                return result;
              },
              threads));
    }
    List<T> results = new ArrayList<>();
    try {
      results.add(job.apply(0));
    } finally {
      others.forEach(Futures::awaitEnd);
    }
    others.forEach(other -> results.add(Futures.result(other)));
    return results;
  }

  /** Copies doubles from the first device to the others' scratch space, and gives every address. */
  public List<Long> broadcast(long address, long length, DeviceMemory.Scratch use) {
    List<Long> addresses = new ArrayList<>(List.of(address));
    for (Device other : devices.subList(1, devices.size())) {
      long copy = other.memory().scratch(use, length * Double.BYTES);
      other.receive(first(), address, copy, length * Double.BYTES);
      addresses.add(copy);
    }
    return addresses;
  }

  /** Brings doubles from each device to the first, as the rows of a matrix in the group's order. */
  public DeviceMatrix gather(List<Long> addresses, long length) {
    if (devices.size() == 1) {
      return new DeviceMatrix(addresses.get(0), length, Precision.FLOAT64);
    }
    DeviceMatrix parts =
        first().memory().scratch(DeviceMemory.Scratch.RECEIVED, size(), length, Precision.FLOAT64);
    for (int k = 0; k < devices.size(); k++) {
      first().receive(devices.get(k), addresses.get(k), parts.from(k, 0).address(), parts.bytes(1));
    }
    return parts;
  }

  /** See {@link DeviceMemory#keep}. */
  public void freeAllButKept() {
    devices.forEach(device -> device.handles().drain());
    devices.forEach(device -> device.memory().freeAllButKept());
  }

  /** Shares the host's threads among the devices' uploads. */
  public void shareThreads(int count) {
    devices.forEach(device -> device.uploadThreads = Math.max(1, count / devices.size()));
  }

  /** One device may still be copying from another, so all come to rest before any frees memory. */
  @Override
  public void close() {
    if (!threads.isShutdown()) {
      threads.shutdown();
      devices.forEach(device -> device.handles().drain());
      devices.forEach(Device::close);
    }
  }
}
