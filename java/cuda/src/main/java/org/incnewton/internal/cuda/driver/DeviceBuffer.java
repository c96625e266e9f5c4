package org.incnewton.internal.cuda.driver;

import jcuda.driver.CUdeviceptr;

/** An allocation on a device. Closing the device frees any that are left. */
public final class DeviceBuffer implements AutoCloseable {
  /** JCuda shows a pointer's value only to its subclasses. */
  static final class Handle extends CUdeviceptr {
    long address() {
      return getNativePointer();
    }
  }

  private final DeviceMemory memory;
  final Handle handle;
  private final long bytes;

  DeviceBuffer(DeviceMemory memory, Handle handle, long bytes) {
    this.memory = memory;
    this.handle = handle;
    this.bytes = bytes;
  }

  static CUdeviceptr pointerTo(long address) {
    return new CUdeviceptr().withByteOffset(address);
  }

  public long address() {
    return handle.address();
  }

  public long bytes() {
    return bytes;
  }

  /** Work that is queued already may still use it. */
  @Override
  public void close() {
    memory.free(this);
  }
}
