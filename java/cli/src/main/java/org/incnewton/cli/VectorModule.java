package org.incnewton.cli;

import java.util.concurrent.Semaphore;
import org.incnewton.Devices;

/**
 * Adds the Vector API's module to the running JVM, as Java's own launcher adds an agent's. With
 * {@code --add-modules} the JVM would print a warning on every run, and start more slowly.
 */
final class VectorModule implements Runnable {
  private static final String NAME = "jdk.incubator.vector";
  private static final Semaphore LOADING = new Semaphore(1);

  private VectorModule() {}

  /** Loads it, and then its slow-starting classes, while the command line is parsed. */
  static void startLoading() {
    LOADING.acquireUninterruptibly();
    Thread loader = new Thread(new VectorModule(), "incnewton-vector-module");
    loader.setDaemon(true);
    loader.start();
  }

  @Override
  public void run() {
    boolean loaded;
    try {
      loaded = ModuleLayer.boot().findModule(NAME).isPresent() || load();
    } finally {
      LOADING.release();
    }
    if (loaded) {
      Devices.load();
    }
  }

  /** Returns at once if loading was never started. */
  static void awaitLoading() throws InterruptedException {
    LOADING.acquire();
    LOADING.release();
  }

  private static boolean load() {
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, NAME);
      return true;
    } catch (ReflectiveOperationException unavailable) {
      // The CPU back end then runs scalar kernels, and names the flag that is missing.
      return false;
    }
  }
}
