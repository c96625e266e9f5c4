package org.incnewton.cli.fit;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/**
 * How far the heap grows beyond what is live. The launcher allows a fifth, so that reading needs
 * few collections. A wide fit would fill all that room with vectors that it has finished with.
 */
final class HeapSlack {
  /** The launcher sets this where it, and not the user, has chosen how the heap grows. */
  private static final String PROPERTY = "incnewton.ownHeap";

  /** Below this the vectors are too short to repay loading the management classes. */
  private static final int MANY_COLUMNS = 200_000;

  private static final String PERCENT = "2";

  private HeapSlack() {}

  /** To be called once the rows are read. */
  static void suit(int columns) {
    if (columns >= MANY_COLUMNS
        && Boolean.getBoolean(PROPERTY)
        && ModuleLayer.boot().findModule("jdk.management").isPresent()) {
      try {
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
            .setVMOption("MinHeapFreeRatio", PERCENT);
      } catch (IllegalArgumentException unknownOption) {
        // Another kind of JVM keeps its own rule.
      }
    }
  }
}
