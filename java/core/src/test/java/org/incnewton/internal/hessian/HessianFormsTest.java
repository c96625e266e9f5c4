package org.incnewton.internal.hessian;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.Multinomial;
import org.incnewton.internal.family.Poisson;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.penalty.PenaltySpec;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;
import org.incnewton.testing.Clusters;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HessianFormsTest {
  private static final double L2 = 3;
  private static final Synthetic DATA = Synthetic.of(Family.poisson(), 400, 6, 5);

  private static GlmObjective open(Dataset data, Family family, CpuBackend cpu) {
    GlmLoss loss = GlmLoss.of(family.equals(Family.poisson()) ? new Poisson() : new Multinomial());
    GlmSpec spec = new GlmSpec(loss, PenaltySpec.NONE.withStrengths(0, L2), true);
    GlmTask task =
        GlmTask.of(LabelledRows.of(data), spec, SolverSettings.defaults(), HeapCheck.ONE_FIT);
    GlmObjective objective = new GlmObjective(task, cpu, new Monitor(SolverSettings.defaults()));
    new Iterate(new double[objective.dimension()]).evaluate(objective);
    return objective;
  }

  /** At 0 every Poisson row has a curvature of 1. Each row counts {@code times} times. */
  private static double[] hessianTimes(double[] vector, double times) {
    double[] product = new double[vector.length];
    Arrays.setAll(product, j -> j == 0 ? 0 : L2 * vector[j]);
    for (double[] row : DATA.rows()) {
      double move = vector[0];
      for (int j = 0; j < row.length; j++) {
        move += row[j] * vector[1 + j];
      }
      for (int j = 0; j <= row.length; j++) {
        product[j] += times * move * (j == 0 ? 1 : row[j - 1]);
      }
    }
    return product;
  }

  @ParameterizedTest
  @CsvSource({"SINGLE,1,1e-4", "DOUBLE,1,1e-12", "SQUARE_ROOT,1,1e-12", "DOUBLE,4,1e-12"})
  void aWholeFormInvertsThePenalisedHessian(MatrixForm form, double times, double error) {
    double[] expected = {0.5, -1, 2, 0.25, 3, -2, 1};
    double[] vector = hessianTimes(expected, times);
    try (CpuBackend cpu = CpuBackend.open(1);
        GlmObjective objective = open(DATA.dense(), Family.poisson(), cpu);
        Factorization factor = new Factorization(form, objective)) {
      factor.clear();
      factor.add(RowRange.all(400), ImportanceSampling.NONE);
      factor.standForAll(1 / times);
      assertThat(factor.factor(0)).isTrue();
      factor.solve(Vector.of(vector));
    }
    assertThat(vector).containsExactly(expected, within(error));
  }

  @Test
  void dampingBoundsTheLengthOfAStep() {
    try (CpuBackend cpu = CpuBackend.open(1);
        GlmObjective objective = open(DATA.dense(), Family.poisson(), cpu);
        GlmPreconditioner hessian = new GlmPreconditioner(objective, false)) {
      double[] gradient = {1, 2, 3, 4, 5, 6, 7};
      double[] step = gradient.clone();
      hessian.setDamping(1e9);
      hessian.refresh(Effort.USUAL);
      hessian.solve(step);
      // With so much damping, the rows' share of the step's curvature is slight.
      double decrement = Vectors.dot(gradient, step);
      assertThat(1e9 * hessian.squaredLength(step) / decrement).isBetween(0.9999, 1.0);
    }
  }

  @Test
  void illConditionedColumnsStartWithTheSquareRoot() {
    try (CpuBackend cpu = CpuBackend.open(1);
        GlmObjective objective = open(DATA.dense(), Family.poisson(), cpu)) {
      assertThat(HessianForms.first(objective, false)).isEqualTo(MatrixForm.DOUBLE);
      assertThat(HessianForms.first(objective, true)).isEqualTo(MatrixForm.SQUARE_ROOT);
    }
  }

  @Test
  void classPairsServeManyClassesUnlessTheWeightsAreWide() {
    Dataset data = Clusters.of(900, 40, 60, 1.2, 1).doubles();
    double[] oneLight = new Random(1).doubles(900, 1, 2).toArray();
    oneLight[0] = 1e-12;
    double[] wide = new Random(1).doubles(900, -6, 6).map(power -> Math.pow(10, power)).toArray();
    try (CpuBackend cpu = CpuBackend.open(1);
        GlmObjective usual = open(data.withWeights(oneLight), Family.multinomial(), cpu);
        GlmObjective spread = open(data.withWeights(wide), Family.multinomial(), cpu)) {
      HessianForm form = HessianForms.first(usual, false);
      assertThat(form).isEqualTo(new ClassPairsForm());
      assertThat(form.best(usual)).isEqualTo(MatrixForm.DOUBLE);
      assertThat(HessianForms.first(spread, false)).isInstanceOf(MatrixForm.class);
    }
  }

  @Test
  void theNamesThatCheckpointsHoldAreKept() {
    assertThat(HessianForms.all())
        .extracting(HessianForm::name)
        .contains(
            "DIAGONAL", "BLOCKS", "SINGLE", "DOUBLE", "SQUARE_ROOT", "CLASS_PAIRS", "ELIMINATED");
  }
}
