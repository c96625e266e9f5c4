package org.incnewton.internal.cuda.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.DeviceException;
import org.incnewton.internal.cuda.columns.CudaColumns;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.loading.Nvrtc;
import org.incnewton.internal.cuda.matrix.BlockedUpdate;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.sums.CudaSparseAlgebra;
import org.incnewton.internal.cuda.sums.CudaSumWorkspace;
import org.incnewton.internal.cuda.vectors.DeviceVectors;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.CurveLoss;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Takes every kernel through the product's own compile step. native-build/check gives it the real
 * NVRTC and nvdisasm.
 */
class RealCompilerCheck {
  private static final String[] STRICT = {"--ptxas-options=--warn-on-spills"};

  /** NVRTC says this of sm_70, whatever the source. */
  private static final String OLD_ARCHITECTURE = "Architectures prior to";

  private static final byte[] ELF = {0x7f, 'E', 'L', 'F'};

  private static final List<String> DENSE =
      List.of("DenseRow<double>", "DenseRow<float>", "Float16Row");
  private static final List<String> LAYOUTS =
      Stream.concat(DENSE.stream(), Stream.of("SparseRow", "CodedRow")).toList();

  /** Rows are read through the cache for constant data. */
  private static final String ROW_LOAD = "LDG.*CONSTANT.*";

  private static List<KernelSource> sources() {
    List<KernelSource> sources =
        new ArrayList<>(
            List.of(
                MatrixKernels.SOURCE,
                BlockedUpdate.KERNELS,
                RowState.KERNELS,
                TargetShard.KERNELS,
                DeviceVectors.KERNELS));
    for (String layout : LAYOUTS) {
      Stream.of(
              FusedPasses.EVALUATE,
              FusedPasses.COMPENSATED,
              ColumnSurvey.KERNELS,
              HessianPass.KERNELS,
              InverseForms.KERNELS,
              RowProducts.KERNELS)
          .forEach(source -> sources.add(source.define("ROW_LAYOUT", layout)));
    }
    for (String layout : DENSE) {
      Stream.of(GemmPasses.KERNELS, WidePasses.KERNELS)
          .forEach(source -> sources.add(source.define("ROW_LAYOUT", layout)));
    }
    sources.add(KernelSource.file("curve.cu"));
    sources.add(KernelSource.file("sum_components.cu"));
    sources.add(CudaSumWorkspace.KERNELS);
    sources.add(CudaColumns.KERNELS);
    // It differs from Float16Row only in how an entry gives its value.
    sources.add(RowProducts.KERNELS.define("ROW_LAYOUT", "Bfloat16Row"));
    sources.add(CudaSparseAlgebra.KERNELS);
    sources.add(LossSource.linked(FusedPasses.EVALUATE).define("ROW_LAYOUT", "SparseRow"));
    return sources;
  }

  private static List<KernelSource> formulas() {
    FormulaLoss loss =
        new FormulaLoss(
            "exp(eta) + abs(y - eta)^1.5 + max(tanh(eta), sin(y)) + log1p(eta^2) - y*eta");
    Program weighting = CurveLoss.CAUCHY.compile(2, true);
    Stream<KernelSource> sources =
        Stream.of(
            FormulaSource.loss(loss, WidePasses.KERNELS).define("ROW_LAYOUT", DENSE.get(0)),
            FormulaSource.loss(loss, FusedPasses.EVALUATE).define("ROW_LAYOUT", "SparseRow"),
            FormulaSource.curve(loss.program(), weighting));
    return Stream.concat(sources, SumSources.generated()).toList();
  }

  private static List<String> complaints(List<KernelSource> sources, int capability) {
    Nvrtc compiler = new Nvrtc(capability);
    return sources.parallelStream()
        .flatMap(
            source -> {
              Nvrtc.Output output = compiler.compile(source, STRICT);
              assertThat(Arrays.equals(output.image(), 0, ELF.length, ELF, 0, ELF.length))
                  .isEqualTo(capability < 100);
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
  @ValueSource(ints = {70, 75, 80, 86, 90, 120})
  void everyKernelCompilesCleanly(int capability) {
    assertThat(complaints(sources(), capability)).isEmpty();
  }

  private static MachineCode compile(KernelSource source, String layout, int capability)
      throws IOException {
    return new MachineCode(
        new Nvrtc(capability).compile(source.define("ROW_LAYOUT", layout)).image());
  }

  private static void assertStreams(
      MachineCode code, String kernel, String layout, String load, int loops) {
    assertThat(code.spills(kernel)).as("%s spills for %s", kernel, layout).isFalse();
    assertThat(code.loadsInFlight(kernel, load))
        .as("loads in flight in the loops of %s for %s", kernel, layout)
        .hasSizeGreaterThanOrEqualTo(loops)
        .allMatch(count -> count >= 4);
  }

  @ParameterizedTest
  @ValueSource(ints = {80, 90})
  void everyLoopOverRowsHasFourLoadsInFlight(int capability) throws IOException {
    for (String layout : LAYOUTS) {
      MachineCode fused = compile(FusedPasses.EVALUATE, layout, capability);
      assertStreams(fused, "evaluateOne", layout, ROW_LOAD, 2);
      assertStreams(fused, "evaluateClasses", layout, ROW_LOAD, 2);
      assertStreams(
          compile(HessianPass.KERNELS, layout, capability), "addSquares", layout, ROW_LOAD, 1);
    }
    for (String layout : DENSE) {
      MachineCode wide = compile(WidePasses.KERNELS, layout, capability);
      for (String kernel : List.of("multiplyRuns", "addWideGradient", "addWideSquares")) {
        assertStreams(wide, kernel + "One", layout, ROW_LOAD, 1);
        assertStreams(wide, kernel + "Classes", layout, ROW_LOAD, 1);
      }
      MachineCode products = compile(GemmPasses.KERNELS, layout, capability);
      for (String bits : List.of("32", "64")) {
        assertStreams(products, "copyRows" + bits, layout, ROW_LOAD, 1);
        assertStreams(products, "softmax" + bits, layout, "LDG(?!.*CONSTANT).*", 6);
      }
    }
  }

  @Test
  void oneLoadAtATimeWouldBeSeen() throws IOException {
    KernelSource plain =
        KernelSource.generated(
            """
            extern "C" __global__ void kernel(const double* values, int count, double* total) {
              double sum = 0;
            #pragma unroll 1
              for (int i = threadIdx.x; i < count; i += 32) sum += __ldg(values + i);
              total[threadIdx.x] = sum;
            }
            """);
    assertThat(compile(plain, "SparseRow", 80).loadsInFlight("kernel", ROW_LOAD))
        .containsExactly(1);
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

  /**
   * The compiler knows sm_87 and not sm_88, and is not trusted with machine code from sm_100 on.
   */
  @ParameterizedTest
  @ValueSource(ints = {88, 100, 103, 990})
  void machineCodeIsOnlyForAnExactMatchBeforeBlackwell(int capability) {
    byte[] image = new Nvrtc(capability).compile(MatrixKernels.SOURCE).image();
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
