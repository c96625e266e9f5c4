package org.incnewton.internal;

import java.lang.module.ModuleDescriptor;
import org.incnewton.internal.spi.BackendProvider;

/**
 * Lets the CUDA jar work from the class path while this one is a named module. Build tools put it
 * there, since no module requires it.
 */
final class ClassPathProvider {
  private static final String CUDA = "org.incnewton.cuda";

  private ClassPathProvider() {}

  /** Exports to the class path what is exported to the CUDA module, if the jar lies there. */
  static void admit() {
    Module core = ClassPathProvider.class.getModule();
    ClassLoader loader = core.getClassLoader();
    if (!core.isNamed()
        || core.getLayer().findModule(CUDA).isPresent()
        || loader.getResource("META-INF/services/" + BackendProvider.class.getName()) == null) {
      return;
    }
    for (ModuleDescriptor.Exports exported : core.getDescriptor().exports()) {
      if (exported.targets().contains(CUDA)) {
        core.addExports(exported.source(), loader.getUnnamedModule());
      }
    }
  }
}
