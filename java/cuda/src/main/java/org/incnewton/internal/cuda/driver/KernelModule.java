package org.incnewton.internal.cuda.driver;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import jcuda.Pointer;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.loading.KernelImages;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.loading.Nvrtc;

/** The kernels of one source, loaded on a device. They compile while the caller goes on. */
public final class KernelModule {
  /** kBlock in common.cuh. */
  public static final int BLOCK = 256;

  public static final int WARP = 32;

  private static final int MOST_ARGUMENT_BYTES = 4096;

  private final DeviceHandles device;
  private final KernelImages images;
  private final Map<String, CUfunction> functions = new HashMap<>();
  private final ByteBuffer packed = directBuffer(MOST_ARGUMENT_BYTES);
  private final ByteBuffer packedSize = directBuffer(Long.BYTES);
  private final Pointer extra =
      Pointer.to(
          JCudaDriver.CU_LAUNCH_PARAM_BUFFER_POINTER,
          Pointer.to(packed),
          JCudaDriver.CU_LAUNCH_PARAM_BUFFER_SIZE,
          Pointer.to(packedSize),
          JCudaDriver.CU_LAUNCH_PARAM_END);
  private @Nullable CompletableFuture<byte[]> image;
  private @Nullable CUmodule module;

  KernelModule(DeviceHandles device, KernelSource source) {
    this.device = device;
    images = new KernelImages(source, new Nvrtc(device.card.capability(), Context.driverVersion()));
    image = images.start();
  }

  private static ByteBuffer directBuffer(int bytes) {
    return ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
  }

  /**
   * Queues a kernel with {@link #BLOCK} threads a block.
   *
   * @param arguments an Integer for an int; a Long for an Index or a device address; a Double; a
   *     {@link DeviceBuffer} for its address; a {@link DeviceMatrix} for a Matrix; a {@link Struct}
   */
  public void launch(String name, int blocks, Object... arguments) {
    launchShaped(name, blocks, BLOCK, arguments);
  }

  public void launchShaped(String name, int blocks, int threads, Object... arguments) {
    CUfunction function = functions.computeIfAbsent(name, this::find);
    packed.clear();
    for (Object argument : arguments) {
      pack(argument);
    }
    packedSize.putLong(0, packed.position());
    device.context.call(
        "the launch of " + name,
        () ->
            JCudaDriver.cuLaunchKernel(
                function, blocks, 1, 1, threads, 1, 1, 0, device.work, null, extra));
  }

  private void pack(Object argument) {
    if (argument instanceof Integer value) {
      packed.putInt(value);
      return;
    }
    alignToEight();
    if (argument instanceof Long value) {
      packed.putLong(value);
    } else if (argument instanceof Double value) {
      packed.putDouble(value);
    } else if (argument instanceof DeviceBuffer buffer) {
      packed.putLong(buffer.address());
    } else if (argument instanceof DeviceMatrix matrix) {
      packed.putLong(matrix.address()).putLong(matrix.pitch());
    } else if (argument instanceof Struct struct) {
      struct.fields().forEach(this::pack);
      alignToEight();
    } else {
      throw new IllegalArgumentException("a kernel cannot take a " + argument.getClass());
    }
  }

  private void alignToEight() {
    packed.position((packed.position() + 7) & -8);
  }

  private CUfunction find(String name) {
    if (module == null) {
      module = load();
    }
    CUfunction function = new CUfunction();
    device.context.call(
        "finding the kernel " + name,
        () -> JCudaDriver.cuModuleGetFunction(function, module, name));
    return function;
  }

  private CUmodule load() {
    CompletableFuture<byte[]> started = image;
    image = null;
    if (started != null) {
      byte[] bytes = Futures.result(started);
      try {
        return load(bytes);
      } catch (DeviceException e) {
        // Either a stored image is at fault, or a fresh one will fail in the same way.
      }
    }
    return load(images.compile());
  }

  void awaitCompiler() {
    if (image != null) {
      Futures.awaitEnd(image);
    }
  }

  private CUmodule load(byte[] image) {
    CUmodule loaded = new CUmodule();
    device.context.call("cuModuleLoadData", () -> JCudaDriver.cuModuleLoadData(loaded, image));
    device.atDestruction(() -> JCudaDriver.cuModuleUnload(loaded));
    return loaded;
  }
}
