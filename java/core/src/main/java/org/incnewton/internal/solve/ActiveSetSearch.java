package org.incnewton.internal.solve;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.vector.Vectors;

/**
 * Minimises the model g·(z − x) + (z − x)ᵀM(z − x) / 2 plus the penalty's kinked part by an
 * active-set method. With each coordinate of z on one piece of its penalty the model is a
 * quadratic, so each round is one solve. Coordinates leave when they reach a kink, and enter when
 * their slope exceeds what the penalty can hold there.
 */
final class ActiveSetSearch {
  private static final int MOST_ROUNDS = 500;

  /** Rounds after which a step that gains much is good enough: M is only a model. */
  private static final int USUAL_ROUNDS = 30;

  private static final int USUAL_ROUGH_ROUNDS = 3;

  /** A round that adds less than this share to the gain ends the search. */
  private static final double SLIGHT = 1e-3;

  /** A slope within this share of the penalty is a tie, as between copies of one column. */
  private static final double TIE = 1e-10;

  /** Coordinates enter a few at a time, because too many at once make M singular on them. */
  private static final int FEWEST_ENTERING = 32;

  private final QuadraticModel model;
  private final int size;
  private final double[] slopes;

  /** For each free coordinate: the penalty's slope on its piece, and the ends of that piece. */
  private final double[] pieceSlopes;

  private final double[] lows;
  private final double[] highs;
  private final double[] direction;
  private final double[] trial;
  private final double[] move;
  private final double[] product;

  /** z. */
  final double[] target;

  /** The coordinates of z that rest on no kink. */
  final boolean[] free;

  /** How far the model falls from x to z. */
  double gain;

  ActiveSetSearch(QuadraticModel model, int size) {
    this.model = model;
    this.size = size;
    slopes = new double[size];
    pieceSlopes = new double[size];
    lows = new double[size];
    highs = new double[size];
    direction = new double[size];
    trial = new double[size];
    move = new double[size];
    product = new double[size];
    target = new double[size];
    free = new boolean[size];
  }

  /**
   * Sets {@link #target}, {@link #free} and {@link #gain}.
   *
   * @param initialScaling L-BFGS's initial scaling, by which M is divided
   * @param enough a gain above this need not be exact
   * @return false if it gave up, so that the gain says nothing of the gap
   */
  boolean solve(
      double[] x,
      double[] gradient,
      CoordinatePenalty penalty,
      double initialScaling,
      double enough) {
    boolean solved = true;
    gain = 0;
    LowRankModel lowRank = model.lowRank().orElse(null);
    if (model.isDiagonal()) {
      softThreshold(x, gradient, penalty, initialScaling);
    } else if (lowRank != null) {
      DualSearch search = new DualSearch(lowRank, x, gradient, penalty);
      solved = search.solve(target, enough);
      gain = search.gain;
    } else {
      Vectors.copy(x, target);
      Vectors.copy(gradient, slopes);
      solved = searchFaces(penalty, initialScaling, enough);
    }
    for (int j = 0; j < size; j++) {
      free[j] = !penalty.isKink(j, target[j]);
    }
    return solved;
  }

  private void softThreshold(
      double[] x, double[] gradient, CoordinatePenalty penalty, double initialScaling) {
    double[] l1 = penalty.l1();
    double[] diagonal = model.diagonal();
    for (int j = 0; j < size; j++) {
      double reach = initialScaling / diagonal[j];
      target[j] = penalty.proximal(j, x[j] - reach * gradient[j], reach);
      double step = target[j] - x[j];
      if (step != 0) {
        double kink = l1[j] * (Math.abs(target[j]) - Math.abs(x[j]));
        gain -= step * (gradient[j] + step / reach / 2) + kink;
      }
    }
  }

  private boolean searchFaces(CoordinatePenalty penalty, double initialScaling, double enough) {
    int usualRounds = model.isRough() ? USUAL_ROUGH_ROUNDS : USUAL_ROUNDS;
    boolean atFaceMinimum = false;
    // The next evaluation will find the slopes, at the price of one product.
    boolean brief = model.hasCostlyProducts();
    for (int round = 0; round < MOST_ROUNDS; round++) {
      // Many that a new penalty would let in leave again once the free ones have moved. So they
      // wait
      // for that, unless the second factor would cost more than their entering in vain.
      boolean mayEnter = atFaceMinimum || (round == 0 && (brief || !model.updatesFactor()));
      int entering = chooseFace(penalty, mayEnter);
      if (atFaceMinimum && entering == 0) {
        return true;
      }
      double decrement = solveOnFace(initialScaling);
      if (!(decrement > 0) && round == 0 && !mayEnter) {
        atFaceMinimum = true;
        continue;
      } else if (!(decrement > 0)) {
        // Those that entered were all turned back, at the minimum of the face without them.
        return decrement == 0 || atFaceMinimum;
      }
      if (brief && IntStream.range(0, size).allMatch(j -> stop(j) > 1)) {
        Vectors.combine(target, 1, direction, target);
        gain += decrement / 2;
        return true;
      }
      double before = gain;
      atFaceMinimum = advance(penalty, initialScaling, decrement);
      boolean slight = mayEnter && atFaceMinimum && gain - before < SLIGHT * gain;
      if (slight || (round >= usualRounds && gain > enough)) {
        return true;
      }
    }
    return false;
  }

  /** Sets the free coordinates and their pieces, and counts those that enter. */
  private int chooseFace(CoordinatePenalty penalty, boolean mayEnter) {
    double[] diagonal = model.diagonal();
    double[] excesses = move;
    int support = 0;
    int candidates = 0;
    for (int j = 0; j < size; j++) {
      double z = target[j];
      free[j] = !penalty.isKink(j, z);
      excesses[j] = 0;
      if (free[j]) {
        setPiece(j, penalty.slopeAbove(j, z), penalty.kinkBelow(j, z), penalty.kinkAbove(j, z));
        support++;
      } else if (mayEnter) {
        double excess =
            Math.max(-slopes[j] - penalty.slopeAbove(j, z), slopes[j] + penalty.slopeBelow(j, z));
        if (excess > TIE * penalty.l1()[j]) {
          excesses[j] = excess / Math.sqrt(diagonal[j]);
          candidates++;
        }
      }
    }
    int allowed = Math.max(FEWEST_ENTERING, support / 2);
    double least = candidates > allowed ? Vectors.largest(excesses, allowed) : 0;
    for (int j = 0; j < size; j++) {
      if (excesses[j] > 0 && excesses[j] >= least) {
        free[j] = true;
        double z = target[j];
        if (slopes[j] + penalty.slopeAbove(j, z) < 0) {
          setPiece(j, penalty.slopeAbove(j, z), z, penalty.kinkAbove(j, z));
        } else {
          setPiece(j, penalty.slopeBelow(j, z), penalty.kinkBelow(j, z), z);
        }
      }
    }
    return candidates;
  }

  private void setPiece(int j, double slope, double low, double high) {
    pieceSlopes[j] = slope;
    lows[j] = low;
    highs[j] = high;
  }

  /** Sets the Newton direction, without the entrants that it would push the wrong way. */
  private double solveOnFace(double initialScaling) {
    boolean turnedBack = true;
    while (turnedBack) {
      for (int j = 0; j < size; j++) {
        move[j] = free[j] ? -(slopes[j] + pieceSlopes[j]) : 0;
        direction[j] = initialScaling * move[j];
      }
      model.solve(free, direction);
      turnedBack = false;
      for (int j = 0; j < size; j++) {
        if (free[j] && direction[j] != 0 && target[j] == end(j)) {
          free[j] = false;
          turnedBack = true;
        }
      }
    }
    return Vectors.dot(move, direction);
  }

  /**
   * Moves along the direction, stopping each coordinate at its kink. The first stop is sure to
   * gain; farther ones are tried first. Returns whether the whole step was free.
   */
  private boolean advance(CoordinatePenalty penalty, double initialScaling, double decrement) {
    double[] stops = new double[size + 1];
    int count = 0;
    for (int j = 0; j < size; j++) {
      if (stop(j) < 1) {
        stops[count++] = stop(j);
      }
    }
    stops[count] = 1;
    Arrays.sort(stops, 0, count);
    double sure = decrement * stops[0] * (1 - stops[0] / 2);
    int at = count;
    double fall = tryLength(stops[at], penalty, initialScaling);
    while (at > 0 && !(fall >= sure)) {
      at /= 2;
      fall = tryLength(stops[at], penalty, initialScaling);
    }
    gain += at == 0 ? sure : fall;
    Vectors.copy(trial, target);
    Vectors.combine(slopes, 1 / initialScaling, product, slopes);
    return count == 0;
  }

  /** The length of step at which a coordinate reaches the end of its piece. */
  private double stop(int j) {
    return direction[j] == 0 ? Double.POSITIVE_INFINITY : (end(j) - target[j]) / direction[j];
  }

  private double end(int j) {
    return direction[j] > 0 ? highs[j] : lows[j];
  }

  private double tryLength(double length, CoordinatePenalty penalty, double initialScaling) {
    for (int j = 0; j < size; j++) {
      trial[j] = stop(j) <= length ? end(j) : target[j] + length * direction[j];
      move[j] = trial[j] - target[j];
    }
    model.multiply(move, product);
    return -penalty.change(slopes, target, trial) - Vectors.dot(move, product) / initialScaling / 2;
  }
}
