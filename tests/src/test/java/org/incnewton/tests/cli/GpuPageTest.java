package org.incnewton.tests.cli;

import java.io.IOException;
import org.incnewton.tests.backends.Emulator;
import org.incnewton.tests.backends.Gpu;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Runs the commands of docs/gpu.md. */
@Tag(Gpu.TAG)
class GpuPageTest {
  @Test
  void theCommandsSucceed() throws IOException {
    Gpu.numbers();
    new Page("docs/gpu.md").assertCommandsSucceed();
    Emulator.end();
  }
}
