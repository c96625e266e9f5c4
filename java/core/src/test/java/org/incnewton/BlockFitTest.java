package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.testing.Drawn.cut;
import static org.incnewton.testing.Drawn.estimates;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.spi.Backend;
import org.incnewton.testing.Drawn;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A fit over blocks must give what a fit in memory gives, in few passes. */
class BlockFitTest {
  static Stream<Family> families() {
    return Stream.of(
        Family.gaussian(),
        Family.binomial(),
        Family.multinomial(),
        Family.poisson(),
        Family.gamma(),
        Family.tweedie(1.5),
        Family.negativeBinomial(2),
        Family.huber(1.5),
        Family.squaredHinge());
  }

  @ParameterizedTest
  @MethodSource("families")
  void reachesTheOptimumInFewPasses(Family family) {
    Dataset data = Drawn.from(family, 20_000, 8, 1).dataset();
    for (double l2 : new double[] {0, 3}) {
      Glm glm = Glm.of(family).withL2(l2);
      List<Dataset> blocks = cut(data, 3000);
      int[] passes = {0};
      Iterable<Dataset> counted =
          () -> {
            passes[0]++;
            return blocks.iterator();
          };
      GlmFit fit = glm.fit(DataBlocks.of(counted));
      assertSame(fit, glm.fit(data), l2 == 0 ? 1e-7 : 1e-4);
      assertThat(fit.summary().passes()).isEqualTo(passes[0]).isLessThanOrEqualTo(8);
    }
  }

  @ParameterizedTest
  @MethodSource("families")
  void mergesRunsOfSortedWeightedRows(Family family) {
    Drawn drawn = Drawn.from(family, 1500, 5, 2);
    Random random = new Random(3);
    Dataset data = drawn.dataset().withWeights(random.ints(1500, 0, 4).asDoubleStream().toArray());
    if (!family.equals(Family.multinomial())) {
      data = data.withOffsets(random.doubles(1500).toArray());
    }
    int[] byLabel =
        IntStream.range(0, 1500)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> drawn.labels()[row]))
            .mapToInt(row -> row)
            .toArray();
    RowSource sorted = new Scattered(cut(LabelledRows.of(data).select(byLabel), 200), 1L << 30);
    assertSame(Glm.of(family).fit(sorted), Glm.of(family).fit(data), 1e-6);
  }

  @Test
  void namesDependentColumnsAndSurvivesUnixTimes() {
    for (Family family : List.of(Family.gaussian(), Family.binomial())) {
      Drawn drawn = Drawn.from(family, 900, 6, 4);
      for (double[] row : drawn.rows()) {
        row[1] = 1.7e9 + 1000 * row[1];
        row[3] = row[0] - 2 * row[2];
        row[4] = 5;
      }
      GlmFit fit = Glm.of(family).fit(new Scattered(cut(drawn.dataset(), 250), 1L << 30));
      assertThat(fit.dependentColumns()).containsExactly(3, 4);
      assertThat(fit.model().predict(drawn.dataset()))
          .containsExactly(
              Glm.of(family).fit(drawn.dataset()).model().predict(drawn.dataset()), within(1e-7));
    }
  }

  @Test
  void keepsItsDigitsOnAnIllConditionedPolynomial() {
    double[][] rows = new double[400][9];
    double[] labels = new double[400];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < 9; j++) {
        rows[i][j] = Math.pow(1 + i % 20, j + 1);
        labels[i] += rows[i][j];
      }
    }
    GlmFit fit = Glm.gaussian().fit(new Scattered(cut(Dataset.dense(rows, labels), 70), 1L << 30));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.model().coefficients()).containsOnly(new double[] {1}, within(1e-6));
  }

  @Test
  void findsALevelThatSeparates() {
    Drawn drawn = Drawn.from(Family.binomial(), 2000, 3, 5);
    for (int i = 0; i < 2000; i++) {
      drawn.rows()[i][1] = i % 100 == 0 && drawn.labels()[i] == 7 ? 1 : 0;
    }
    Dataset named = drawn.dataset().withColumnNames(List.of("a", "rare", "c"));
    GlmFit fit = Glm.binomial().fit(DataBlocks.of(cut(named, 300)));
    assertThat(fit.status()).isEqualTo(Status.NO_FINITE_OPTIMUM);
    assertThat(fit.divergingColumns()).containsExactly(1);
    assertThat(fit.summary().message()).contains("rare");
  }

  @Test
  void doesWithoutADenseHessianWhereMemoryIsShort() {
    for (Family family : List.of(Family.binomial(), Family.multinomial())) {
      Dataset data = Drawn.from(family, 1000, 40, 6).dataset();
      Glm glm = Glm.of(family).withL2(1);
      GlmFit diagonal = glm.fit(new Scattered(cut(data, 500), 1000));
      assertSame(diagonal, glm.fit(data), 1e-4);
      assertThat(diagonal.summary().factorizations()).isZero();
      assertSame(glm.fit(new Scattered(cut(data, 500), 300_000)), glm.fit(data), 1e-4);
    }
  }

  @Test
  void countsAFaultsRowOverAllBlocks() {
    Drawn drawn = Drawn.from(Family.binomial(), 100, 3, 7);
    drawn.labels()[71] = -2;
    DataBlocks blocks = DataBlocks.of(cut(drawn.dataset(), 30));
    assertThatThrownBy(() -> Glm.binomial().fit(blocks)).hasMessageContaining("row 71: with the");
    assertThatThrownBy(() -> Glm.poisson().fit(blocks)).hasMessageContaining("row 71: the label");
    drawn.rows()[45][2] = Double.NaN;
    assertThatThrownBy(() -> Glm.gaussian().fit(blocks)).hasMessageContaining("row 45, column 2");
  }

  @Test
  void refusesWhatCannotBeFitted() {
    Dataset data = Drawn.from(Family.binomial(), 50, 3, 8).dataset();
    assertRefused(List.of(), "no rows");
    assertRefused(List.of(data.withWeights(new double[50])), "weight 0");
    assertRefused(List.of(data, Drawn.from(Family.binomial(), 9, 4, 8).dataset()), "4 columns");
    assertRefused(List.of(Dataset.dense(new double[2][1], new double[] {4, 4})), "one class");
    var once = cut(data, 10).iterator();
    assertRefused(() -> once, "the blocks changed");
  }

  private static void assertRefused(Iterable<Dataset> blocks, String reason) {
    assertThatThrownBy(() -> Glm.binomial().fit(DataBlocks.of(blocks)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(reason);
  }

  private static void assertSame(GlmFit fit, GlmFit expected, double coefficientError) {
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective())
        .isCloseTo(expected.objective(), within(1e-10 * Math.abs(expected.objective())));
    assertThat(fit.model().classes()).isEqualTo(expected.model().classes());
    assertThat(estimates(fit.model()))
        .containsExactly(estimates(expected.model()), within(coefficientError));
  }

  /** As a cluster would: a run for each block and an empty one, all through serialisation. */
  private record Scattered(List<Dataset> blocks, long bytes) implements RowSource {
    @Override
    public <R extends Serializable> R run(Pass<R> pass, Backend local) {
      R sum = shipped(pass.over(Collections.emptyIterator(), local));
      for (int id = 0; id < blocks.size(); id++) {
        List<Block> run = Arrays.asList(new Block(id, LabelledRows.of(blocks.get(id))));
        sum = pass.merge(sum, shipped(shipped(pass).over(run.iterator(), local)));
      }
      return pass.merge(sum, pass.over(Collections.emptyIterator(), local));
    }

    @Override
    public long memory(Backend local) {
      return bytes;
    }

    @SuppressWarnings("unchecked")
    private static <T> T shipped(T value) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(value);
        out.flush();
        return (T)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
      } catch (IOException | ClassNotFoundException e) {
        throw new AssertionError(e);
      }
    }
  }
}
