package org.incnewton.internal.spi;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * A block-diagonal {@link Curvature}: one matrix, or one for each class. Its vectors cover all the
 * blocks. It takes them one by one, and a back end that can take them together extends it.
 */
public class CurvatureBlocks implements AutoCloseable {
  private final List<? extends Curvature> blocks;
  private final int side;

  public CurvatureBlocks(List<? extends Curvature> blocks) {
    this.blocks = blocks;
    side = blocks.get(0).dimension();
  }

  public final List<? extends Curvature> blocks() {
    return blocks;
  }

  public void clear() {
    blocks.forEach(Curvature::clear);
  }

  /** Adds a share of the blocks' mean to each. {@code scratch} is a matrix like one of them. */
  public void addMean(double share, Curvature scratch) {
    scratch.clear();
    blocks.forEach(scratch::add);
    scratch.scale(share / blocks.size());
    blocks.forEach(block -> block.add(scratch));
  }

  public void diagonal(double[] diagonal) {
    double[] part = new double[side];
    for (int k = 0; k < blocks.size(); k++) {
      blocks.get(k).diagonal(part);
      System.arraycopy(part, 0, diagonal, k * side, side);
    }
  }

  public void multiply(double[] vector, double[] product) {
    double[] part = new double[side];
    for (int k = 0; k < blocks.size(); k++) {
      blocks.get(k).multiply(partOf(vector, k), part);
      System.arraycopy(part, 0, product, k * side, side);
    }
  }

  /** Factors the matrix plus diag(shift), and says whether that is positive definite. */
  public boolean factor(double[] shift) {
    for (int k = 0; k < blocks.size(); k++) {
      if (blocks.get(k).factor(partOf(shift, k)) != Curvature.FACTORED) {
        return false;
      }
    }
    return true;
  }

  /**
   * The same, where the shift is so large outside the {@code free} coordinates that those may be
   * left out. The matrix must not have changed since the last call, unless it was cleared first.
   */
  public boolean factor(double[] shift, boolean[] free) {
    return factor(shift);
  }

  /** A power of two, which brings a vector into float32's range and rounds nothing. */
  protected static double unitOf(double[] entries) {
    return Math.scalb(1.0, Math.max(-1000, Math.getExponent(Vectors.largest(entries))));
  }

  /** Replaces a vector of any size of entries by the solution. */
  public void solve(Vector vector) {
    double[] entries = vector.edit();
    double unit = unitOf(entries);
    for (int k = 0; k < blocks.size(); k++) {
      double[] part = partOf(entries, k);
      Vectors.scale(part, 1 / unit);
      blocks.get(k).solve(part);
      Vectors.scale(part, unit);
      System.arraycopy(part, 0, entries, k * side, side);
    }
  }

  private double[] partOf(double[] vector, int block) {
    return Arrays.copyOfRange(vector, block * side, (block + 1) * side);
  }

  @Override
  public void close() {
    blocks.forEach(Curvature::close);
  }
}
