package org.incnewton.internal.cuda;

import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.BackendProvider;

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
    int count = Context.deviceCount();
    NativeLibraries.loadAll();
    return IntStream.range(0, count).mapToObj(Context::describe).toList();
  }

  @Override
  public Backend open(int device) {
    return new CudaBackend(openDevice(device));
  }

  /** Opens a device for a caller with kernels of its own. */
  public static Device openDevice(int number) {
    NativeLibraries.loadDriver();
    Context.checkExists(number);
    NativeLibraries.loadAll();
    return Device.open(Context.of(number));
  }
}
