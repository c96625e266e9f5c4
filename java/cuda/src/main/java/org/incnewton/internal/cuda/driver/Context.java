package org.incnewton.internal.cuda.driver;

import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import jcuda.CudaException;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdevice_attribute;
import jcuda.driver.JCudaDriver;
import org.incnewton.DeviceException;
import org.incnewton.internal.cuda.loading.Api;
import org.incnewton.internal.cuda.loading.CudaVersion;
import org.incnewton.internal.spi.DeviceFault;

/**
 * A device's primary context. It is current only for the length of a call, so a back end may move
 * between threads and leaves the CUDA state of its host program as it found it.
 */
public final class Context {
  private static final int OLDEST_DRIVER = 12_000;
  private static final int OLDEST_CAPABILITY = 70;

  /** Kept until the process ends, as CUDA's own runtime keeps them: making one is slow. */
  private static final Map<Integer, CUcontext> RETAINED = new ConcurrentHashMap<>();

  final int number;
  final CUcontext handle;
  private volatile boolean failed;

  private Context(int number, CUcontext handle) {
    this.number = number;
    this.handle = handle;
  }

  /** At least 1; otherwise it throws. */
  public static int deviceCount() {
    String advice =
        "check nvidia-smi and CUDA_VISIBLE_DEVICES, and start a container with --gpus all";
    try {
      Api.DRIVER.check("cuInit", () -> JCudaDriver.cuInit(0));
    } catch (DeviceException e) {
      throw new DeviceException("the driver finds no GPU (" + e.getMessage() + "): " + advice, e);
    }
    if (driverVersion() < OLDEST_DRIVER) {
      throw new DeviceException(
          "the NVIDIA driver supports CUDA "
              + CudaVersion.text(driverVersion())
              + ", and 12 is needed: install version 525 or later");
    }
    int[] number = new int[1];
    Api.DRIVER.check("cuDeviceGetCount", () -> JCudaDriver.cuDeviceGetCount(number));
    if (number[0] == 0) {
      throw new DeviceException("no GPU is visible: " + advice);
    }
    return number[0];
  }

  /** The newest CUDA that the driver supports: 13000 for 13.0. */
  public static int driverVersion() {
    int[] version = new int[1];
    Api.DRIVER.check("cuDriverGetVersion", () -> JCudaDriver.cuDriverGetVersion(version));
    return version[0];
  }

  /** Throws unless the device exists and is new enough. */
  public static void checkUsable(int number) {
    int count = deviceCount();
    if (number < 0 || number >= count) {
      String known = count == 1 ? "the only one is 0" : "they are numbered 0 to " + (count - 1);
      throw DeviceFault.blame(
          number, new DeviceException("there is no GPU " + number + ": " + known));
    }
    if (capability(deviceAt(number)) < OLDEST_CAPABILITY) {
      String name = "GPU " + number + " (" + describe(number) + ")";
      throw DeviceFault.blame(
          number, new DeviceException(name + " is too old: sm_70 (Volta) or later is needed"));
    }
  }

  public static String describe(int number) {
    CUdevice device = deviceAt(number);
    byte[] name = new byte[256];
    Api.DRIVER.check(
        "cuDeviceGetName", () -> JCudaDriver.cuDeviceGetName(name, name.length, device));
    String text = new String(name, StandardCharsets.UTF_8) + '\0';
    return String.format(
        Locale.ROOT,
        "%s, sm_%d, %.1f GiB",
        text.substring(0, text.indexOf('\0')),
        capability(device),
        totalBytes(device) / 0x1p30);
  }

  static Context of(int number) {
    CUdevice device = deviceAt(number);
    return new Context(number, RETAINED.computeIfAbsent(number, key -> retain(device)));
  }

  private static CUcontext retain(CUdevice device) {
    CUcontext context = new CUcontext();
    Api.DRIVER.check(
        "cuDevicePrimaryCtxRetain", () -> JCudaDriver.cuDevicePrimaryCtxRetain(context, device));
    return context;
  }

  private static CUdevice deviceAt(int number) {
    CUdevice device = new CUdevice();
    Api.DRIVER.check("cuDeviceGet", () -> JCudaDriver.cuDeviceGet(device, number));
    return device;
  }

  private static int attribute(CUdevice device, int attribute) {
    int[] value = new int[1];
    Api.DRIVER.check(
        "cuDeviceGetAttribute", () -> JCudaDriver.cuDeviceGetAttribute(value, attribute, device));
    return value[0];
  }

  private static int capability(CUdevice device) {
    return 10 * attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
        + attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
  }

  private static long totalBytes(CUdevice device) {
    long[] bytes = new long[1];
    Api.DRIVER.check("cuDeviceTotalMem", () -> JCudaDriver.cuDeviceTotalMem(bytes, device));
    return bytes[0];
  }

  /** It makes no context. */
  public static Card card(int number) {
    CUdevice device = deviceAt(number);
    return new Card(
        capability(device),
        attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT),
        totalBytes(device),
        1e3 * attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_CLOCK_RATE),
        // Memory moves data on both edges of its clock.
        2e3
            * attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MEMORY_CLOCK_RATE)
            * attribute(device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_GLOBAL_MEMORY_BUS_WIDTH)
            / Byte.SIZE,
        attribute(
            device, CUdevice_attribute.CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO));
  }

  /**
   * Lets this device read the other's memory, so that copies between them need not go through the
   * host. They work without that too, and so a refusal is no failure.
   */
  void reach(Context peer) {
    int[] can = new int[1];
    if (succeeds(
            () -> JCudaDriver.cuDeviceCanAccessPeer(can, deviceAt(number), deviceAt(peer.number)))
        && can[0] != 0) {
      call(
          "cuCtxEnablePeerAccess",
          () -> {
            succeeds(() -> JCudaDriver.cuCtxEnablePeerAccess(peer.handle, 0));
            return 0;
          });
    }
  }

  /** Whether any call has failed, after which nothing that was made in it is used again. */
  boolean hasFailed() {
    return failed;
  }

  /** Makes a call to the driver, and throws unless it succeeds. */
  void call(String name, IntSupplier call) {
    call(Api.DRIVER, name, call);
  }

  void call(Api api, String name, IntSupplier call) {
    try {
      Api.DRIVER.check("cuCtxPushCurrent", () -> JCudaDriver.cuCtxPushCurrent(handle));
      try {
        api.check(name, call);
      } finally {
        succeeds(() -> JCudaDriver.cuCtxPopCurrent(new CUcontext()));
      }
    } catch (DeviceException e) {
      failed = true;
      throw DeviceFault.blame(number, e);
    }
  }

  /** Makes a call that cleans up. After a fault all calls fail, and must not hide that fault. */
  void release(IntSupplier call) {
    boolean clean = succeeds(() -> JCudaDriver.cuCtxPushCurrent(handle));
    if (clean) {
      clean = succeeds(call);
      succeeds(() -> JCudaDriver.cuCtxPopCurrent(new CUcontext()));
    }
    if (!clean) {
      failed = true;
    }
  }

  private static boolean succeeds(IntSupplier call) {
    try {
      return call.getAsInt() == 0;
    } catch (CudaException e) {
      return false;
    }
  }
}
