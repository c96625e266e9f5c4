package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;

class SessionTest {
  private static final Dataset DATA = Synthetic.of(Family.binomial(), 300, 4, 1).dense();

  @Test
  void onlyTheStepsThatRanTakeTime() {
    Session outer = Session.open();
    GlmFit fit;
    Map<String, Double> ofErrors;
    try (outer) {
      fit = Glm.binomial().withL2(1).fit(DATA);
      try (Session inner = Session.open()) {
        Inference.robust().table(fit, DATA);
        ofErrors = inner.seconds();
      }
    }
    Map<String, Double> ofBoth = outer.seconds();
    assertThat(ofErrors.keySet().stream().filter(step -> ofErrors.get(step) > 0))
        .containsExactly("errors", "other");
    assertThat(ofBoth.keySet().stream().filter(step -> ofBoth.get(step) > 0))
        .containsExactly("survey", "iterations", "hessians", "proof", "errors", "other");
    Inference.robust().table(fit, DATA);
    assertThat(outer.seconds()).isEqualTo(ofBoth);
  }

  @Test
  void itIsClosedByItsOwnThreadAndInOrder() {
    try (Session outer = Session.open()) {
      assertThatThrownBy(
              CompletableFuture.runAsync(outer::close, job -> new Thread(job).start())::join)
          .hasCauseInstanceOf(IllegalStateException.class);
      Session inner = Session.open();
      assertThatThrownBy(outer::close).isInstanceOf(IllegalStateException.class);
      inner.close();
      inner.close();
    }
  }
}
