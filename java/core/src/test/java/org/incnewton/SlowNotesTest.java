package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;

/** Slow work is announced before it starts, which is where these tests end it. */
class SlowNotesTest {
  private static final IncrementalNewton STOPPING =
      IncrementalNewton.create()
          .withNotes(
              note -> {
                throw new CancellationException(note);
              });

  /** Each row holds one column. */
  private static Dataset diagonal(int rows, int columns) {
    Dataset.SparseBuilder builder = Dataset.sparseBuilder();
    for (int row = 0; row < rows; row++) {
      builder.addRow(new int[] {row % columns}, new double[] {1}, row % 3);
    }
    return builder.build(columns);
  }

  @Test
  void aDenseMatrixForTheRankIsAnnounced() {
    Glm glm = Glm.gaussian().withSolver(STOPPING.withCancellation(() -> true));
    assertThatThrownBy(() -> glm.fit(diagonal(20_000, 10_000)))
        .isInstanceOf(CancellationException.class)
        .hasMessageContaining("10,000 columns have no penalty");
  }

  @Test
  void soIsOneForStandardErrors() {
    Dataset data = diagonal(6000, 6000);
    GlmFit fit = Glm.gaussian().withL2(1).withSolver(STOPPING).fit(data);
    assertThatThrownBy(() -> Inference.modelBased().table(fit, data))
        .isInstanceOf(CancellationException.class)
        .hasMessageContaining("dense matrix of 6,001 unknowns");
  }

  @Test
  @Slow
  void quickWorkIsNot() {
    List<String> notes = new ArrayList<>();
    Dataset data = Synthetic.of(Family.binomial(), 30, 8000, 1).dense();
    GlmFit fit =
        Glm.binomial()
            .withL2(1)
            .withSolver(IncrementalNewton.create().withNotes(notes::add))
            .fit(data);
    assertThat(Inference.modelBased().table(fit, data).hasStandardErrors()).isTrue();
    assertThat(notes).isEmpty();
  }
}
