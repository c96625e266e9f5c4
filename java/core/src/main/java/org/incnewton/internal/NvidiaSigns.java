package org.incnewton.internal;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Whether this machine seems to have an NVIDIA GPU, found without loading any library. */
final class NvidiaSigns {
  private static final String DRIVER = "libcuda.so.1";
  private static final String VENDOR = "0x10de";
  private static final String DISPLAY_CLASS = "0x03";

  private NvidiaSigns() {}

  /** Cheap enough for every fit. */
  static boolean ofDriver() {
    if (File.separatorChar != '/') {
      return new File(System.getenv("SystemRoot"), "System32/nvcuda.dll").exists();
    }
    String libraries = System.getenv().getOrDefault("LD_LIBRARY_PATH", "");
    for (String directory : (libraries + ":/usr/lib/wsl/lib").split(":", -1)) {
      if (!directory.isEmpty() && new File(directory, DRIVER).exists()) {
        return true;
      }
    }
    return new File("/dev/nvidiactl").exists();
  }

  /** Also finds a card that has no driver, or that a container was not given. */
  static boolean ofCard() {
    File[] devices = new File("/sys/bus/pci/devices").listFiles();
    for (File device : devices == null ? new File[0] : devices) {
      if (read(device.toPath().resolve("vendor")).startsWith(VENDOR)
          && read(device.toPath().resolve("class")).startsWith(DISPLAY_CLASS)) {
        return true;
      }
    }
    return ofDriver() || read(Path.of("/proc/self/maps")).contains("/libcuda.so");
  }

  private static String read(Path file) {
    try {
      return Files.readString(file, StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      return "";
    }
  }
}
