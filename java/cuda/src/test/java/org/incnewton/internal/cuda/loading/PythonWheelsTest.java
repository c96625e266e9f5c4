package org.incnewton.internal.cuda.loading;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PythonWheelsTest {
  private static final List<String> FILES =
      List.of("libhelper.so.12.*", "libabsent.so.12", "libmain.so.12");

  @TempDir Path root;

  private Path create(String file) throws IOException {
    Path path = root.resolve(file);
    Files.createDirectories(path.getParent());
    return Files.createFile(path);
  }

  @Test
  void wheelsComeBeforeCondasOwnAndTheLibraryPathBeforeBoth() throws IOException {
    Path helper = create("venv/lib/python3.12/site-packages/nvidia/other/lib/libhelper.so.12.9");
    Path main = create("venv/lib/python3.12/site-packages/nvidia/main/lib/libmain.so.12");
    Path conda = create("conda/lib/libmain.so.12");
    Map<String, String> environment = new HashMap<>();
    assertThat(new PythonWheels(environment).find(FILES)).isEmpty();
    environment.put("CONDA_PREFIX", root.resolve("conda").toString());
    assertThat(new PythonWheels(environment).find(FILES)).containsExactly(conda);
    environment.put("VIRTUAL_ENV", root.resolve("venv").toString());
    environment.put("LD_LIBRARY_PATH", ":" + root.resolve("nowhere"));
    assertThat(new PythonWheels(environment).find(FILES)).containsExactly(helper, main);
    environment.put("LD_LIBRARY_PATH", ":" + conda.getParent());
    assertThat(new PythonWheels(environment).find(FILES)).isEmpty();
  }
}
