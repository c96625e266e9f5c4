package org.incnewton.internal.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vectors;

/**
 * A sum H of semidefinite matrices and its factor, both on the back end. A definite H is factored
 * as it is. A singular one gets a diagonal jitter that is negligible in each unknown's own units;
 * it has no gradient, so it moves no optimum.
 */
final class GuardedFactor implements AutoCloseable {
  private static final int ROWS_AT_ONCE = 256;

  /** A squared pivot below this share of its diagonal entry is mostly rounding. */
  private static final double LEAST_PIVOT = 1e-14;

  private static final double FIRST_JITTER = 1e-12;

  private final Curvature curvature;
  private final Monitor monitor;
  private final List<double[]> waitingRows = new ArrayList<>();
  private final double[] waitingDiagonal;
  private State state;
  private State saved;

  /** What the host knows of H. */
  private static final class State {
    final double[] diagonal;
    final double[] jitter;

    /** Whether U is the factor of H, apart from the rows that are waiting. */
    boolean current;

    State(double[] diagonal, double[] jitter, boolean current) {
      this.diagonal = diagonal.clone();
      this.jitter = jitter.clone();
      this.current = current;
    }
  }

  GuardedFactor(Backend backend, int dimension, Monitor monitor) {
    this.monitor = monitor;
    waitingDiagonal = new double[dimension];
    state = new State(waitingDiagonal, waitingDiagonal, false);
    saved = state;
    curvature = backend.curvature(dimension, Precision.FLOAT64);
  }

  /** Whether so many n × n matrices fit in half of the memory. */
  static boolean fits(int dimension, int matrices, long memory) {
    return (double) dimension * dimension * Double.BYTES * matrices <= memory / 2.0;
  }

  void clear() {
    dropWaiting();
    curvature.clear();
    state = new State(waitingDiagonal, waitingDiagonal, false);
  }

  /** H += part. The factor follows at the next {@link #factor}. */
  void add(Semidefinite part) {
    double[] diagonal = state.diagonal;
    double[] entries = part.diagonal();
    for (int j = 0; entries != null && j < diagonal.length; j++) {
      if (diagonal[j] + entries[j] != diagonal[j]) {
        diagonal[j] += entries[j];
        waitingDiagonal[j] += entries[j];
        state.current = false;
      }
    }
    for (double[] row : part.rows()) {
      for (int j = 0; j < diagonal.length; j++) {
        state.current &= diagonal[j] > 0 || row[j] == 0;
        diagonal[j] += row[j] * row[j];
      }
      waitingRows.add(row);
      if (waitingRows.size() == ROWS_AT_ONCE) {
        state.current = false;
        send();
      }
    }
  }

  /** Brings the factor up to date: by an update for 2kn² if that beats kn² + n³/3. */
  void factor() {
    double[][] rows = send();
    if (state.current && 6 * rows.length < curvature.dimension()) {
      if (rows.length > 0) {
        curvature.updateFactor(rows, rows.length);
      }
      if (pivotsAreSound()) {
        return;
      }
    }
    state.current = factorWith(0);
    for (double share = FIRST_JITTER; !state.current && share < 1e3; share *= 100) {
      for (int j = 0; j < state.jitter.length; j++) {
        state.jitter[j] = share * state.diagonal[j];
      }
      state.current = factorWith(0);
    }
  }

  /** Factors H plus this share of its diagonal, which must be well above rounding. */
  void factorDamped(double share) {
    send();
    state.current = factorWith(share);
  }

  private boolean factorWith(double share) {
    double largest = Vectors.largest(state.diagonal);
    double[] shift = new double[state.jitter.length];
    for (int j = 0; j < shift.length; j++) {
      // An unknown with no curvature yet borrows some, until it has its own.
      double borrowed = largest > 0 ? largest : 1;
      shift[j] = state.diagonal[j] > 0 ? state.jitter[j] + share * state.diagonal[j] : borrowed;
    }
    monitor.countFactorization();
    return curvature.factor(shift) == Curvature.FACTORED && pivotsAreSound();
  }

  private boolean pivotsAreSound() {
    double[] pivots = new double[state.diagonal.length];
    curvature.factorDiagonal(pivots);
    for (int j = 0; j < pivots.length; j++) {
      if (!(pivots[j] * pivots[j] >= LEAST_PIVOT * state.diagonal[j])) {
        return false;
      }
    }
    return true;
  }

  /** Adds what is waiting to the back end's H, and returns the rows. */
  private double[][] send() {
    double[][] rows = waitingRows.toArray(double[][]::new);
    if (rows.length > 0) {
      curvature.addRows(rows, rows.length);
    }
    if (Vectors.largest(waitingDiagonal) > 0) {
      curvature.addDiagonal(waitingDiagonal);
    }
    dropWaiting();
    return rows;
  }

  private void dropWaiting() {
    waitingRows.clear();
    Arrays.fill(waitingDiagonal, 0);
  }

  /** H's own diagonal, which the caller must not change. */
  double[] diagonal() {
    return state.diagonal;
  }

  /** Replaces {@code vector} by H⁻¹ × vector; by NaN if H has overflowed. */
  void solve(double[] vector) {
    if (state.current) {
      curvature.solve(vector);
    } else {
      Arrays.fill(vector, Double.NaN);
    }
  }

  void multiplyRoot(double[] vector, double[] product) {
    curvature.multiplyFactor(vector, product);
  }

  void snapshot() {
    send();
    curvature.snapshot();
    saved = new State(state.diagonal, state.jitter, state.current);
  }

  void restore() {
    dropWaiting();
    curvature.restore();
    state = new State(saved.diagonal, saved.jitter, saved.current);
  }

  @Override
  public void close() {
    curvature.close();
  }
}
