package org.incnewton.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExitStatusTest {
  @Test
  void aHeapThatRunsOutInAnyThreadIsTooSmallForTheInput() {
    for (Throwable failure :
        List.of(new OutOfMemoryError(), new IllegalStateException(new OutOfMemoryError()))) {
      ByteArrayOutputStream err = new ByteArrayOutputStream();
      Terminal terminal =
          new Terminal(InputStream.nullInputStream(), OutputStream.nullOutputStream(), err, false);
      assertThat(ExitStatus.report(failure, terminal)).isEqualTo(2);
      assertThat(err.toString(UTF_8)).contains("is too small", "-Xmx");
    }
  }
}
