package org.incnewton.internal.cpu.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No bit may depend on when a kernel changes from its scalar form to its vector form. */
class ChangeOverTest {
  private final Set<Kernel> compiledBefore = EnumSet.noneOf(Kernel.class);

  @BeforeEach
  void save() {
    assumeTrue(Kernels.VECTOR != null, Kernels.BEST.reason());
    Arrays.stream(Kernel.values()).filter(Kernel::isCompiled).forEach(compiledBefore::add);
  }

  @AfterEach
  void restore() {
    useVectors(compiledBefore::contains);
  }

  private static void useVectors(Predicate<Kernel> which) {
    for (Kernel kernel : Kernel.values()) {
      kernel.setCompiled(which.test(kernel));
    }
  }

  private static void randomise(Object operand, SplittableRandom random) {
    if (operand instanceof double[] doubles) {
      Arrays.setAll(doubles, j -> random.nextDouble(-1, 1));
    } else if (operand instanceof float[] floats) {
      for (int j = 0; j < floats.length; j++) {
        floats[j] = (float) random.nextDouble(-1, 1);
      }
    } else {
      for (Object part : (Object[]) operand) {
        randomise(part, random);
      }
    }
  }

  /** The operands after the drill of a kernel, or as they start if there is none. */
  private static Object[] after(Kernels kernels, Kernel kernel, long seed) {
    KernelDrill drill = new KernelDrill(kernels);
    Object[] operands = drill.operands().toArray();
    randomise(operands, new SplittableRandom(seed));
    if (kernel != null) {
      drill.run(kernel);
    }
    return operands;
  }

  @Test
  void everyKernelHasTheBitsOfItsVectorFormBeforeAndAfter() {
    for (Kernel kernel : Kernel.values()) {
      for (int seed = 0; seed < 4; seed++) {
        Object[] expected = after(Kernels.VECTOR, kernel, seed);
        assertThat(Arrays.deepEquals(after(Kernels.VECTOR, null, seed), expected)).isFalse();
        for (boolean compiled : new boolean[] {false, true}) {
          useVectors(any -> compiled);
          assertThat(Arrays.deepEquals(after(Kernels.BEST, kernel, seed), expected))
              .as("%s, compiled: %s", kernel, compiled)
              .isTrue();
        }
      }
    }
  }

  @Test
  void theComparisonSeesAnotherOrderOfAddition() {
    assumeTrue(VectorRowKernels.LANES > 2);
    Object[] inPairs = after(Kernels.scalar("a test"), Kernel.ADD_DOTS, 1);
    assertThat(Arrays.deepEquals(inPairs, after(Kernels.VECTOR, Kernel.ADD_DOTS, 1))).isFalse();
  }

  private static List<Double> fit(Glm glm, Dataset data, Runnable atEachStep) {
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withBackend(BackendChoice.CPU)
            .withListener(progress -> atEachStep.run());
    GlmFit fit = glm.withSolver(solver).fit(data);
    return IntStream.range(0, fit.model().outputs())
        .mapToObj(fit.model()::coefficients)
        .flatMapToDouble(Arrays::stream)
        .boxed()
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"1, 300, 61, 0", "2, 150, 21, 0", "2, 30, 701, 0", "3, 70, 301, 6"})
  void aFitHasTheSameBitsWheneverItsKernelsChangeOver(int kind, int rows, int columns, double l1) {
    Family family = Synthetic.FAMILIES[kind];
    Dataset data = Synthetic.of(family, rows, columns, 4).dense();
    Glm glm = Glm.of(family).withL2(1).withL1(l1);
    useVectors(any -> false);
    List<Double> scalar = fit(glm, data, () -> {});
    SplittableRandom random = new SplittableRandom(1);
    assertThat(fit(glm, data, () -> useVectors(any -> random.nextBoolean()))).isEqualTo(scalar);
    useVectors(any -> true);
    assertThat(fit(glm, data, () -> {})).isEqualTo(scalar);
  }

  @Test
  void aKernelThatWorksLongEnoughChangesOver() throws InterruptedException {
    Kernel kernel = Kernel.DOUBLE_SCALE_LINE;
    double[] line = new double[Kernels.BEST.doubles().width()];
    for (int call = 0; call < 2_000_000; call++) {
      Kernels.BEST.doubles().scaleLine(line, 0, 1);
    }
    for (int wait = 0; wait < 6000 && !kernel.isCompiled(); wait++) {
      Thread.sleep(10);
    }
    assertThat(kernel.isCompiled()).isTrue();
    compiledBefore.add(kernel);
  }
}
