package org.incnewton.internal.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import jcuda.Pointer;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;

/** The kernels of one source, loaded on a device. They are compiled when the first is launched. */
public final class Kernels {
  /** kBlock in common.cuh. */
  public static final int BLOCK = 256;

  public static final int WARP = 32;

  private static final int MOST_ARGUMENT_BYTES = 4096;

  private final Device device;
  private final KernelSource source;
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
  private @Nullable CUmodule module;

  Kernels(Device device, KernelSource source) {
    this.device = device;
    this.source = source;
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
    Nvrtc compiler = new Nvrtc(device.context.capability());
    KernelCache cache = new KernelCache(PrivateDirectory.cache());
    String fingerprint = compiler.fingerprint(source);
    Optional<byte[]> cached = cache.read(fingerprint);
    if (cached.isPresent()) {
      try {
        return load(cached.get());
      } catch (DeviceException e) {
        // Either the stored image is at fault, or a fresh one will fail in the same way.
      }
    }
    byte[] image = compiler.compile(source).image();
    cache.write(fingerprint, image);
    return load(image);
  }

  private CUmodule load(byte[] image) {
    CUmodule loaded = new CUmodule();
    device.context.call("cuModuleLoadData", () -> JCudaDriver.cuModuleLoadData(loaded, image));
    device.atClose(() -> JCudaDriver.cuModuleUnload(loaded));
    return loaded;
  }
}
