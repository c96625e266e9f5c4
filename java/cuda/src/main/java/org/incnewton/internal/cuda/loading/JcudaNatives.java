package org.incnewton.internal.cuda.loading;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import jcuda.JCudaVersion;
import org.incnewton.DeviceException;

/**
 * Points JCuda's natives, which were built for CUDA 12, at CUDA 13. The functions that we call are
 * alike in both. Some others are gone, which does no harm while the loader binds a function only at
 * its first call.
 */
final class JcudaNatives {
  /** SHA-256 of the natives of JCuda 12.6.0. No other file is changed, since no other is tested. */
  private static final Map<String, String> KNOWN =
      Map.of(
          "JNvrtc", "1c5a7926684e5af45f6e1280bab41d50735500db2a61cd59f58ab3520e93960c",
          "JCublas2", "990b2129e540a7f93d0776799d48659dc85e4f7f5bfb6473d0c8369ef8126c32",
          "JCusolver", "20c5ff09b85a801798e208ed7a9f2e21343f4343dfe9206ba8e8198ba19f6d2a");

  private JcudaNatives() {}

  /** Leaves a changed copy in the directory, where JCuda takes it in place of its own. */
  static void unpack(String name, CudaVersion version, Path directory) {
    String file = "lib" + name + "-" + JCudaVersion.get() + "-linux-x86_64.so";
    try (InputStream packed = JCudaVersion.class.getResourceAsStream("/lib/" + file)) {
      if (packed == null) {
        throw new DeviceException(NativeLibraries.NO_NATIVES);
      }
      write(name, packed.readAllBytes(), version, directory.resolve(file));
    } catch (IOException e) {
      throw new DeviceException(
          "JCuda cannot be unpacked into " + directory + " (" + e + "): set XDG_CACHE_HOME", e);
    }
  }

  static void write(String name, byte[] bytes, CudaVersion version, Path file) throws IOException {
    if (!HexFormat.of().formatHex(KernelCache.digest(bytes)).equals(KNOWN.get(name))) {
      throw new DeviceException(
          version + " needs the natives of JCuda 12.6.0, and the class path has another " + name);
    }
    CudaVersion built = CudaVersion.V12;
    ElfFile.renameNeeds(
        Files.write(file, bytes),
        Map.of(
            built.compiler(),
            version.compiler(),
            built.blas(),
            version.blas(),
            built.solver(),
            version.solver(),
            // We call nothing in it, so it need not be installed.
            "libcusolverMg.so.11",
            version.solver()));
  }
}
