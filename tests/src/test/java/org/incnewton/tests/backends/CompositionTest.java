package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.Link;
import org.incnewton.Status;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The parts compose: any family, link, penalty, source of rows and back end either reaches the
 * optimum of the same model in memory on the CPU, or is refused at once with a reason.
 */
@Tag(Gpu.TAG)
class CompositionTest {
  private static final int DRAWS = Integer.getInteger("incnewton.draws", 240);
  private static final int ROWS = 120;
  private static final int COLUMNS = 4;

  private static final List<UnaryOperator<Glm>> PENALTIES =
      List.of(
          glm -> glm,
          glm -> glm.withL2(2),
          glm -> glm.withL1(1.5),
          glm -> glm.withL1(0.7).withL2(3));

  private static final List<UnaryOperator<Glm>> REFINEMENTS =
      List.of(
          glm -> glm.withStandardize(true),
          glm -> glm.withPenaltyFactor("0", 0).withPenaltyFactor("2", 3),
          glm -> glm.withLowerBound("1", 0.01).withUpperBound("3", 0.02),
          glm -> glm.withNonNegative(true));

  static IntStream seeds() {
    return IntStream.range(0, DRAWS);
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aDrawMatchesTheFitInMemoryOrIsRefused(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<String> streamable =
        Family.names().stream().filter(name -> !Family.named(name).takesEvents()).toList();
    Family plain = Family.named(pick(streamable, random));
    Link link = random.nextInt(3) == 0 ? plain.link() : pick(List.of(Link.values()), random);
    if (!suits(plain, link)) {
      assertThatThrownBy(() -> plain.withLink(link))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll(plain.name(), link.toString());
      return;
    }
    Glm glm = pick(PENALTIES, random).apply(Glm.of(plain.withLink(link)));
    for (UnaryOperator<Glm> refinement : REFINEMENTS) {
      glm = random.nextInt(3) == 0 ? refinement.apply(glm) : glm;
    }
    Synthetic data = draw(plain, random);
    double[] weights = random.doubles(ROWS, 0.5, 2).toArray();
    IncrementalNewton cpu = IncrementalNewton.create().withBackend(BackendChoice.CPU);
    GlmFit expected = glm.withSolver(cpu).fit(data.dense().withWeights(weights));
    assertThat(expected.status())
        .as("%s: %s", expected.model(), expected)
        .isEqualTo(Status.CONVERGED);

    Glm other = glm.withSolver(random.nextInt(3) == 0 ? Gpu.use(cpu) : cpu);
    boolean sparse = random.nextBoolean();
    GlmFit fit =
        random.nextBoolean()
            ? other.fit(
                DataBlocks.of(
                    List.of(
                        part(data, weights, 0, 50, sparse), part(data, weights, 50, ROWS, sparse))))
            : other.fit(part(data, weights, 0, ROWS, sparse));
    assertThat(fit.status()).as("%s: %s", fit.model(), fit).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(expected.objective(), withinPercentage(100 * 2e-10));
  }

  /** As the manual lists them. */
  private static boolean suits(Family family, Link link) {
    return switch (family.name()) {
      case "multinomial" -> link == Link.LOGIT;
      case "huber", "squared-hinge" -> link == Link.IDENTITY;
      case "binomial" -> link != Link.INVERSE;
      default -> List.of(Link.IDENTITY, Link.LOG, Link.INVERSE).contains(link);
    };
  }

  private static <T> T pick(List<T> choices, SplittableRandom random) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** The effects are mild, so that the optimum lies inside every link's domain. */
  private static Synthetic draw(Family family, SplittableRandom random) {
    double[][] rows = new double[ROWS][];
    double[] labels = new double[ROWS];
    for (int i = 0; i < ROWS; i++) {
      rows[i] = random.doubles(COLUMNS, -1, 1).map(x -> Math.abs(x) < 0.3 ? 0 : x).toArray();
      double level = random.nextDouble() + 0.08 * (rows[i][0] - rows[i][1] + rows[i][3]);
      double classes = family.name().equals("multinomial") ? 3 : 2;
      labels[i] =
          family.classifies()
              ? Math.max(0, Math.min(classes - 1, Math.floor(classes * level)))
              : 2 + 3 * level;
    }
    return new Synthetic(rows, labels);
  }

  private static Dataset part(Synthetic data, double[] weights, int from, int to, boolean sparse) {
    Synthetic some = data.select(IntStream.range(from, to).toArray());
    return (sparse ? some.sparse() : some.dense())
        .withWeights(Arrays.copyOfRange(weights, from, to));
  }
}
