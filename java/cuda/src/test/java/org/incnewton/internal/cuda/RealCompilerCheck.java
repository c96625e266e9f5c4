package org.incnewton.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.DeviceException;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.CurveLoss;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Takes every kernel through the product's own compile step. native-build/check gives it the real
 * NVRTC.
 */
class RealCompilerCheck {
  private static final String[] STRICT = {"--ptxas-options=--warn-on-spills"};

  /** NVRTC says this of sm_70, whatever the source. */
  private static final String OLD_ARCHITECTURE = "Architectures prior to";

  private static final byte[] ELF = {0x7f, 'E', 'L', 'F'};

  private static List<KernelSource> sources() {
    List<KernelSource> sources =
        new ArrayList<>(
            List.of(CudaCurvature.MATRIX_KERNELS, FactorUpdate.KERNELS, RowState.KERNELS));
    for (String layout : List.of("DenseRow<double>", "DenseRow<float>", "SparseRow", "CodedRow")) {
      Stream.of(CudaWorkspace.EVALUATE, CudaWorkspace.COMPENSATED, HessianPass.KERNELS)
          .forEach(source -> sources.add(source.define("ROW_LAYOUT", layout)));
    }
    sources.add(KernelSource.file("curve.cu"));
    sources.add(LossSource.linked(CudaWorkspace.EVALUATE).define("ROW_LAYOUT", "SparseRow"));
    return sources;
  }

  private static List<KernelSource> formulas() {
    FormulaLoss loss =
        new FormulaLoss(
            "exp(eta) + abs(y - eta)^1.5 + max(tanh(eta), sin(y)) + log1p(eta^2) - y*eta");
    Program weighting = CurveLoss.CAUCHY.compile(2, true);
    return List.of(
        FormulaSource.loss(loss).define("ROW_LAYOUT", "SparseRow"),
        FormulaSource.curve(loss.program(), weighting));
  }

  private static List<String> complaints(List<KernelSource> sources, int capability) {
    Nvrtc compiler = new Nvrtc(capability);
    return sources.parallelStream()
        .flatMap(
            source -> {
              Nvrtc.Output output = compiler.compile(source, STRICT);
              assertThat(output.image()).startsWith(ELF);
              return output
                  .log()
                  .lines()
                  .filter(line -> !line.contains(OLD_ARCHITECTURE))
                  .map(line -> source.name() + " " + source.macros() + ": " + line);
            })
        .toList();
  }

  @Test
  void noKernelFileIsLeftOut() throws IOException {
    Stream<KernelSource> compiled = Stream.concat(sources().stream(), formulas().stream());
    try (Stream<Path> files = Files.list(Path.of(System.getProperty("incnewton.root"), "cuda"))) {
      assertThat(compiled.flatMap(source -> source.files().keySet().stream()))
          .containsAll(files.map(file -> file.getFileName().toString()).toList());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {70, 75, 80, 86, 89, 90, 100, 120})
  void everyKernelCompilesCleanly(int capability) {
    assertThat(complaints(sources(), capability)).isEmpty();
  }

  @Test
  void formulasCompileCleanly() {
    assertThat(complaints(formulas(), 80)).isEmpty();
  }

  @Test
  void aSpillAndAWarningWouldBeSeen() {
    KernelSource unused =
        KernelSource.generated("extern \"C\" __global__ void kernel() { int unused; }");
    assertThat(complaints(List.of(unused), 80)).anyMatch(line -> line.contains("warning"));
    KernelSource crowded =
        KernelSource.generated(
            """
            extern "C" __global__ void __launch_bounds__(1024, 2) kernel(volatile double* values) {
              double held[64];
              for (int i = 0; i < 64; i++) held[i] = values[i];
              for (int i = 0; i < 64; i++) values[i] = held[63 - i];
            }
            """);
    assertThat(complaints(List.of(crowded), 80)).anyMatch(line -> line.contains("spill"));
  }

  @Test
  void aDeviceNewerThanTheCompilerGetsPtx() {
    byte[] image = new Nvrtc(990).compile(CudaCurvature.MATRIX_KERNELS).image();
    assertThat(new String(image, StandardCharsets.UTF_8))
        .contains(".entry sumSlices")
        .endsWith("\0");
  }

  @Test
  void anErrorIsOneLine() {
    assertThatThrownBy(
            () -> new Nvrtc(80).compile(KernelSource.generated("__device__ int x = missing;")))
        .isInstanceOf(DeviceException.class)
        .hasMessageMatching(
            "NVRTC 12\\.\\d+ could not compile generated.cu: .*\"missing\" is undefined");
  }
}
