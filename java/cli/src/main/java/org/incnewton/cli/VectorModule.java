package org.incnewton.cli;

/**
 * Adds the Vector API's module to the running JVM, as Java's own launcher adds an agent's. With
 * {@code --add-modules} the JVM would print a warning on every run, and start more slowly.
 */
final class VectorModule {
  private static final String NAME = "jdk.incubator.vector";
  private static final Thread LOADER = new Thread(VectorModule::load, "incnewton-vector-module");

  private VectorModule() {}

  /** Loads it while the command line is parsed. */
  static void startLoading() {
    LOADER.setDaemon(true);
    LOADER.start();
  }

  /** Returns at once if loading was never started. */
  static void awaitLoading() throws InterruptedException {
    LOADER.join();
  }

  private static void load() {
    if (ModuleLayer.boot().findModule(NAME).isPresent()) {
      return;
    }
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, NAME);
    } catch (ReflectiveOperationException unavailable) {
      // The CPU back end then runs scalar kernels, and names the flag that is missing.
    }
  }
}
