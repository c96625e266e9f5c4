package org.incnewton.internal.search;

import java.util.BitSet;

/**
 * Chooses among points that are the same curve. A width may have either sign and a phase any number
 * of turns, and a reader expects positive values and a phase within ±π.
 */
final class PlainForm {
  /** Objectives tie within this share, or within its cube of the labels' squares if all but 0. */
  private static final double TIE = 1e-7;

  private final Expression expression;
  private final Projection sample;

  PlainForm(Expression expression, Projection sample) {
    this.expression = expression;
    this.sample = sample;
  }

  /** The plainest point that fits as well, found by changing one parameter at a time. */
  double[] of(Candidate found, BitSet held) {
    Candidate plain = found;
    for (int j : expression.nonlinear) {
      if (!held.get(j)) {
        plain = changed(plain, j, Math.abs(plain.point()[j]));
        plain = changed(plain, j, Math.IEEEremainder(plain.point()[j], 2 * Math.PI));
        double phase = plain.point()[j];
        Candidate opposite = changed(plain, j, phase - Math.copySign(Math.PI, phase));
        plain = negatives(opposite) < negatives(plain) ? opposite : plain;
      }
    }
    return plain.point();
  }

  /** The point with another value of one parameter, if that fits as well. */
  private Candidate changed(Candidate from, int parameter, double value) {
    double[] point = from.point().clone();
    if (point[parameter] == value) {
      return from;
    }
    point[parameter] = value;
    Candidate other = sample.solve(point);
    double slack = TIE * (from.objective() + TIE * TIE * sample.labelSquares());
    return Math.abs(other.objective() - from.objective()) <= slack ? other : from;
  }

  private int negatives(Candidate candidate) {
    int count = 0;
    for (int j : expression.linear) {
      count += candidate.point()[j] < 0 ? 1 : 0;
    }
    return count;
  }
}
