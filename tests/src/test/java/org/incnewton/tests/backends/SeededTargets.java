package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.incnewton.BackendChoice;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.IncrementalNewton;
import org.incnewton.Status;
import org.incnewton.Targets;
import org.incnewton.TargetsFit;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.GlmProblem;

/** Seeded rows with weights and offsets, and the labels of several targets that depend on them. */
record SeededTargets(LabelledRows data, double[][] labels) {
  static SeededTargets of(Problems.Layout layout, Family family, int rows, int columns, int count) {
    GlmProblem problem = Problems.of(layout, rows, columns, GlmLoss.leastSquares(), 1);
    Random random = new Random(count);
    double[] weights = random.doubles(rows, 0.5, 2).toArray();
    weights[rows / 2] = 0;
    LabelledRows data =
        LabelledRows.of(problem.design(), new double[rows])
            .withWeights(weights)
            .withOffsets(random.doubles(rows, -0.3, 0.3).toArray());
    double[][] labels = new double[count][];
    for (int target = 0; target < count; target++) {
      double size = (target % 3) / 2.0;
      double[][] truth = {random.doubles(columns, -1, 1).map(value -> size * value).toArray()};
      double[] signal =
          GlmModel.of(Family.gaussian(), new double[0], new double[1], truth).predict(data);
      labels[target] =
          Arrays.stream(signal)
              .map(margin -> label(family, margin + random.nextGaussian()))
              .toArray();
    }
    return new SeededTargets(data, labels);
  }

  private static double label(Family family, double margin) {
    return switch (family.name()) {
      case "binomial", "squared-hinge" -> margin > 0.5 ? 1 : -1;
      case "poisson", "tweedie", "negative-binomial" -> Math.floor(Math.exp(margin / 2));
      case "gamma", "inverse-gaussian" -> Math.exp(margin / 2);
      default -> 3 + margin;
    };
  }

  Targets targets() {
    return Targets.byTarget(labels);
  }

  /** Each target has its own fit's objective, and that is the objective of its coefficients. */
  TargetsFit assertMatchesSingleFits(Glm glm) {
    TargetsFit joint = glm.fit(data, targets());
    assertThat(joint.status()).as(joint.toString()).isEqualTo(Status.CONVERGED);
    Glm onCpu =
        glm.withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU).withThreads(1));
    for (int k = 0; k < labels.length; k++) {
      GlmFit single = onCpu.fit(data.withLabels(labels[k]));
      TargetsFit.Target target = joint.targets().get(k);
      double size = Math.abs(single.objective());
      assertThat(target.objective())
          .as(target.toString())
          .isCloseTo(single.objective(), within(2e-10 * size));
      assertThat(joint.model().target(k).predict(data))
          .containsExactly(single.model().predict(data), within(1e-2));
      if (target.gapBound().isPresent()) {
        assertThat(target.objective() - single.objective())
            .isLessThanOrEqualTo(target.gapBound().getAsDouble() + 1e-14 * size);
      }
    }
    return joint;
  }
}
