package org.incnewton.internal.lasso;

import java.util.Arrays;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.QuadraticModel;
import org.incnewton.internal.spi.Drift;

/**
 * The Hessian of a working set, never formed: products go through the {@link ColumnPanel}, and
 * solves through an {@link UpdatedCholesky} of the coordinates that are free. That factor outlives
 * a change of set or of penalty, so a gaussian lasso's whole path never factors anything twice.
 */
final class ActiveSetHessian implements QuadraticModel {
  /** The share of its diagonal that M gains, a little above the rounding of its factor. */
  private static final double DAMPING = 1e-12;

  /** The factor is kept until a member's ridge has changed by this share. Steps mend the rest. */
  private static final double RIDGE_DRIFT = 0.25;

  /** Members enter in batches whose columns fit the second-level cache. */
  private static final int BATCH_ENTRIES = 1 << 15;

  private static final int LONGEST_BATCH = 16;

  private final ColumnPanel panel;
  private final PanelLoss loss;
  private final GlmObjective whole;
  private final UpdatedCholesky factor;

  /** {@link PanelLoss#curvatures} at the last refresh, and each output's own h from them. */
  private final double[][] taken;

  private final double[][] own;
  private final double[][] scratch;

  /** The weighted columns of members that enter together. */
  private final double[][][] batch;

  private int[] coordinates = {};
  private double[] curvatures = {};
  private double[] asked = {};

  /** The ridge that M holds, which for a member of the factor is the one that it entered with. */
  private double[] ridge = {};

  private double[] diagonal = {};

  /** The factor's members in its order, by place in the set and by coordinate. */
  private int[] memberPlaces = {};

  private int[] members = {};
  private boolean[] isMember = {};
  private boolean ready;

  ActiveSetHessian(ColumnPanel panel, PanelLoss loss, GlmObjective whole) {
    this.panel = panel;
    this.loss = loss;
    this.whole = whole;
    factor = new UpdatedCholesky(panel.kernels);
    taken = new double[panel.outputs][panel.rows];
    own = new double[panel.outputs][panel.rows];
    long fitting = BATCH_ENTRIES / ((long) panel.outputs * panel.rows);
    batch =
        new double[(int) Math.max(1, Math.min(LONGEST_BATCH, fitting))][panel.outputs][panel.rows];
    scratch = batch[0];
  }

  /** Turns to another set, whose columns the panel holds. What both sets have carries over. */
  void use(int[] chosen) {
    for (int i = factor.size() - 1; i >= 0; i--) {
      if (Arrays.binarySearch(chosen, members[i]) < 0) {
        remove(i);
      }
    }
    double[] oldCurvatures = curvatures;
    double[] oldRidge = ridge;
    curvatures = new double[chosen.length];
    ridge = new double[chosen.length];
    for (int i = 0; i < chosen.length; i++) {
      int before = Arrays.binarySearch(coordinates, chosen[i]);
      curvatures[i] = before >= 0 ? oldCurvatures[before] : ready ? curvatureOf(chosen[i]) : 0;
      ridge[i] = before >= 0 ? oldRidge[before] : 0;
    }
    coordinates = chosen;
    diagonal = new double[chosen.length];
    isMember = new boolean[chosen.length];
    members = Arrays.copyOf(members, chosen.length);
    memberPlaces = new int[chosen.length];
    for (int i = 0; i < factor.size(); i++) {
      memberPlaces[i] = Arrays.binarySearch(chosen, members[i]);
      isMember[memberPlaces[i]] = true;
    }
  }

  private double curvatureOf(int coordinate) {
    return panel.column(coordinate).weightedSquares(own[panel.output(coordinate)]);
  }

  @Override
  public boolean updatesFactor() {
    return true;
  }

  @Override
  public boolean holdsCurvature() {
    return ready;
  }

  @Override
  public void refresh(Effort effort) {
    for (int k = 0; k < panel.outputs; k++) {
      System.arraycopy(loss.curvatures[k], 0, taken[k], 0, panel.rows);
      for (int row = 0; row < panel.rows; row++) {
        own[k][row] = loss.ownCurvature(taken[k][row], row);
      }
    }
    Arrays.setAll(curvatures, i -> curvatureOf(coordinates[i]));
    ready = true;
    dropFactor();
    setRidge(asked);
  }

  private void dropFactor() {
    factor.clear();
    Arrays.fill(isMember, false);
  }

  @Override
  public void setRidge(double[] newRidge) {
    asked = newRidge;
    for (int i = 0; i < factor.size(); i++) {
      int at = memberPlaces[i];
      if (Math.abs(newRidge[at] - ridge[at]) > RIDGE_DRIFT * newRidge[at]) {
        dropFactor();
      }
    }
    for (int i = 0; i < coordinates.length; i++) {
      ridge[i] = isMember[i] ? ridge[i] : newRidge[i];
      diagonal[i] = curvatures[i] + shift(i);
    }
  }

  /** A column that no curved row holds is given one row's worth, so that its step is finite. */
  private double shift(int place) {
    double shift = ridge[place] + DAMPING * curvatures[place];
    return shift >= Double.MIN_NORMAL ? shift : whole.meanWeight;
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    panel.multiply(coordinates, vector, scratch);
    weigh(scratch);
    panel.project(coordinates, scratch, product);
    for (int i = 0; i < product.length; i++) {
      product[i] += shift(i) * vector[i];
    }
  }

  /** Multiplies each row's margins by its Hessian: h, or for many classes w (diag p − p pᵀ). */
  void weigh(double[][] margins) {
    if (panel.outputs == 1) {
      for (int row = 0; row < panel.rows; row++) {
        margins[0][row] *= taken[0][row];
      }
      return;
    }
    double[] means = new double[panel.rows];
    for (int k = 0; k < panel.outputs; k++) {
      for (int row = 0; row < panel.rows; row++) {
        means[row] += taken[k][row] * margins[k][row];
      }
    }
    for (int k = 0; k < panel.outputs; k++) {
      for (int row = 0; row < panel.rows; row++) {
        margins[k][row] = loss.weights[row] * taken[k][row] * (margins[k][row] - means[row]);
      }
    }
  }

  @Override
  public void solve(boolean[] free, double[] vector) {
    if (factor.size() == 0) {
      whole.monitor.countFactorization();
    }
    for (int i = factor.size() - 1; i >= 0; i--) {
      if (!free[memberPlaces[i]]) {
        remove(i);
      }
    }
    int waiting = 0;
    for (int place = 0; place < free.length; place++) {
      if (free[place] && !isMember[place]) {
        members[factor.size() + waiting] = coordinates[place];
        memberPlaces[factor.size() + waiting++] = place;
        isMember[place] = true;
      }
    }
    for (; waiting > 0; waiting -= batch.length) {
      append(Math.min(waiting, batch.length));
    }
    double[] packed = new double[factor.size()];
    for (int i = 0; i < packed.length; i++) {
      packed[i] = vector[memberPlaces[i]];
    }
    factor.solve(packed);
    for (int i = 0; i < packed.length; i++) {
      vector[memberPlaces[i]] = packed[i];
    }
  }

  private void remove(int member) {
    isMember[memberPlaces[member]] = false;
    factor.remove(member);
    System.arraycopy(members, member + 1, members, member, factor.size() - member);
    System.arraycopy(memberPlaces, member + 1, memberPlaces, member, factor.size() - member);
  }

  /** Brings the next members into the factor. */
  private void append(int count) {
    int size = factor.size();
    double[][] entries = new double[count][];
    double[] shifts = new double[count];
    for (int i = 0; i < count; i++) {
      panel.multiply(new int[] {members[size + i]}, new double[] {1}, batch[i]);
      weigh(batch[i]);
      entries[i] = new double[size + i + 1];
    }
    panel.project(members, batch, entries);
    for (int i = 0; i < count; i++) {
      entries[i][size + i] = diagonal[memberPlaces[size + i]];
      shifts[i] = shift(memberPlaces[size + i]);
    }
    factor.append(entries, shifts);
  }

  @Override
  public Drift drift() {
    if (whole.spec.loss().isQuadratic()) {
      return Drift.NONE;
    }
    double change = 0;
    double total = 0;
    double overstatement = 1;
    for (int k = 0; k < panel.outputs; k++) {
      for (int row = 0; row < panel.rows; row++) {
        double now = loss.ownCurvature(loss.curvatures[k][row], row);
        change += Math.abs(now - own[k][row]);
        total += now;
        overstatement = own[k][row] > overstatement * now ? own[k][row] / now : overstatement;
      }
    }
    return new Drift(change == 0 ? 0 : change / total, overstatement);
  }

  @Override
  public double refreshCost(Effort effort) {
    if (effort != Effort.USUAL || whole.spec.loss().isQuadratic()) {
      return Double.POSITIVE_INFINITY;
    }
    double perColumn = (double) panel.entries(1);
    return PanelSet.factorCost(factor.size(), perColumn, whole.costs)
        / PanelSet.stepCost(factor.size(), coordinates.length, perColumn, whole.costs);
  }

  @Override
  public Quality quality() {
    return Quality.EXACT;
  }

  @Override
  public boolean canImprove() {
    return false;
  }

  @Override
  public boolean isDiagonal() {
    return false;
  }

  @Override
  public void close() {}
}
