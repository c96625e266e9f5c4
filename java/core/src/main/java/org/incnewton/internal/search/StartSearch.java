package org.incnewton.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.Program;

/**
 * Finds where to start a curve. Each round scores many {@link Guesses} on a small sample, and goes
 * downhill from the best. Later rounds also redraw a few parameters of the best point so far, which
 * finds a curve's parts one by one. Larger samples then choose among the minima.
 */
public final class StartSearch {
  private static final long SEED = 1;
  private static final int LEAST_SAMPLE = 160;
  private static final int SAMPLE_ROWS_PER_PARAMETER = 12;
  private static final int MIDDLE_SAMPLE = 1024;
  private static final int LARGE_SAMPLE = 8192;

  // What one round does.
  private static final int DRAWS_PER_PARAMETER = 40;
  private static final int DRAWS_PER_CYCLE = 4;
  private static final int DESCENTS = 6;
  private static final int ROUGH_STEPS = 30;
  private static final double ROUGH = 1e-5;

  private static final int MOST_ROUNDS = 30;
  private static final int MOST_CYCLES = 1000;

  /** No round begins after this many operations on rows, which a large formula soon reaches. */
  private static final double MOST_WORK = 2e9;

  private static final int FINALISTS = 4;
  private static final int FINE_STEPS = 200;
  private static final double FINE = 1e-14;

  /** Minima whose objectives differ by less than this share are taken for the same. */
  private static final double SAME = 1e-4;

  private final Expression expression;
  private final CurveRows rows;
  private final @Nullable Program robust;
  private final BooleanSupplier cancelled;
  private final Random random = new Random(SEED);
  private final List<Projection> projections = new ArrayList<>();

  /**
   * Prepares one search.
   *
   * @param robust the loss, unless it is the square
   */
  public StartSearch(
      Expression expression, CurveRows rows, @Nullable Program robust, BooleanSupplier cancelled) {
    this.expression = expression;
    this.rows = rows;
    this.robust = robust;
    this.cancelled = cancelled;
  }

  /**
   * Starts for the whole fit, the best first; none if the formula was finite nowhere.
   *
   * @param given NaN for each parameter to search. Other nonlinear ones are held until the end
   */
  public List<double[]> run(double[] given) {
    BitSet held = new BitSet();
    double[] blank = given.clone();
    for (int j = 0; j < given.length; j++) {
      held.set(j, !Double.isNaN(given[j]));
      blank[j] = held.get(j) ? given[j] : 1;
    }
    CurveRows sample =
        rows.sample(Math.max(LEAST_SAMPLE, SAMPLE_ROWS_PER_PARAMETER * given.length), random);
    double cycles = Math.min(MOST_CYCLES, Math.max(1, (distinctPositions() - 1) / 2.0));
    Guesses guesses = new Guesses(expression, sample, held, cycles, random);
    Projection small = project(sample);
    List<Candidate> minima =
        guesses.count() == 0
            ? List.of(small.solve(blank))
            : explore(guesses, small, held, blank, guesses.hasAngle() ? (int) cycles : 0);

    Projection last = project(rows.sample(MIDDLE_SAMPLE, random));
    minima = refine(minima, FINALISTS, last, guesses);
    if (last.rows() < rows.count()) {
      last = project(rows.sample(LARGE_SAMPLE, random));
      minima = refine(minima, 2, last, guesses);
    }
    List<double[]> starts = new ArrayList<>();
    for (Candidate minimum : minima) {
      starts.add(new PlainForm(expression, last).of(minimum, held));
    }
    return starts;
  }

  /** A few points drawn at the scale of the data, where the curve has no special shape. */
  public List<double[]> typicalPoints() {
    CurveRows sample = rows.sample(LEAST_SAMPLE, random);
    Guesses guesses = new Guesses(expression, sample, new BitSet(), 1, random);
    Projection projection = project(sample);
    double[] blank = new double[expression.parameters];
    Arrays.fill(blank, 1);
    List<double[]> points = new ArrayList<>();
    for (int k = 0; k < DRAWS_PER_PARAMETER && guesses.count() > 0; k++) {
      Candidate drawn = projection.solve(guesses.redraw(blank, guesses.count()));
      if (drawn.isFinite()) {
        points.add(drawn.point());
      }
    }
    return points;
  }

  /** Rows evaluated, divided by the rows there are. */
  public double passes() {
    double passes = 0;
    for (Projection projection : projections) {
      passes += (double) projection.evaluations() * projection.rows() / rows.count();
    }
    return passes;
  }

  private List<Candidate> explore(
      Guesses guesses, Projection sample, BitSet held, double[] blank, int cycles) {
    Descent descent = new Descent(expression, sample, held, guesses.geometric());
    int count = guesses.count();
    int draws = DRAWS_PER_PARAMETER * Math.min(count, 8) + DRAWS_PER_CYCLE * cycles;
    double cost =
        (double) sample.rows()
            * (expression.basis.instructions().size() + blank.length * blank.length);
    List<Candidate> minima = new ArrayList<>();
    Candidate best = new Candidate(blank, Double.POSITIVE_INFINITY);
    int idle = 0;
    for (int round = 0; round < MOST_ROUNDS && idle <= Math.min(count, 4); round++) {
      // Whole draws and redraws take turns, or the redraws would always score best.
      boolean afresh = round % 2 == 0 || !best.isFinite();
      List<Candidate> drawn = new ArrayList<>();
      for (int k = 0; k < draws && !isSpent(sample, cost); k++) {
        double[] point =
            afresh ? guesses.redraw(blank, count) : guesses.redraw(best.point(), 1 + k % 3);
        drawn.add(sample.solve(point));
      }
      for (Candidate start : promising(drawn)) {
        minima.add(descent.run(start, isSpent(sample, cost) ? 0 : ROUGH_STEPS, ROUGH));
      }
      Collections.sort(minima);
      boolean gained = !minima.isEmpty() && minima.get(0).beats(best, 10 * SAME);
      best = minima.isEmpty() ? best : minima.get(0);
      idle = gained || !best.isFinite() ? 0 : idle + 1;
    }
    return minima;
  }

  private boolean isSpent(Projection sample, double cost) {
    return sample.evaluations() * cost > MOST_WORK || cancelled.getAsBoolean();
  }

  /** The best draws, and some that are only good, since the best often lie in one basin. */
  private List<Candidate> promising(List<Candidate> drawn) {
    drawn.removeIf(candidate -> !candidate.isFinite());
    Collections.sort(drawn);
    List<Candidate> chosen = new ArrayList<>(drawn.subList(0, Math.min(DESCENTS, drawn.size())));
    for (int rank = DESCENTS + 2; rank < drawn.size() / 2 && rank < 100; rank *= 2) {
      chosen.add(drawn.get(rank));
    }
    return chosen;
  }

  /** Takes the best few distinct minima to their end on another sample, with nothing held. */
  private List<Candidate> refine(
      List<Candidate> minima, int most, Projection sample, Guesses guesses) {
    Descent descent = new Descent(expression, sample, new BitSet(), guesses.geometric());
    List<Candidate> refined = new ArrayList<>();
    Candidate previous = null;
    for (Candidate minimum : minima) {
      if (refined.size() < most && (previous == null || previous.beats(minimum, SAME))) {
        int steps = cancelled.getAsBoolean() ? 0 : FINE_STEPS;
        Candidate end = descent.run(sample.solve(minimum.point()), steps, FINE);
        if (end.isFinite()) {
          refined.add(end);
          previous = minimum;
        }
      }
    }
    Collections.sort(refined);
    return refined;
  }

  /** How many values the first column takes, which bounds the cycles that it can show. */
  private int distinctPositions() {
    double[] positions = rows.sample(LARGE_SAMPLE, random).columns()[0].clone();
    Arrays.sort(positions);
    int distinct = 1;
    for (int i = 1; i < positions.length; i++) {
      distinct += positions[i] > positions[i - 1] ? 1 : 0;
    }
    return distinct;
  }

  private Projection project(CurveRows sample) {
    Projection projection = new Projection(expression, sample, robust);
    projections.add(projection);
    return projection;
  }
}
