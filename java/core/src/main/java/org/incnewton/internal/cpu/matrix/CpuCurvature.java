package org.incnewton.internal.cpu.matrix;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarDoubleTiles;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Curvature;

/** {@link Curvature} in strips. Each matrix is allocated when it is first used. */
public final class CpuCurvature<A> implements Curvature {
  private final TileKernels<A> tiles;
  private final RowKernels rowKernels;
  private final Workers workers;
  private final int dimension;
  private @Nullable StripMatrix<A> hessian;
  private @Nullable StripMatrix<A> factor;
  private @Nullable StripMatrix<A> savedHessian;
  private @Nullable StripMatrix<A> savedFactor;
  private @Nullable RankUpdate<A> rankUpdate;
  private @Nullable FactorUpdate factorUpdate;

  public CpuCurvature(TileKernels<A> tiles, RowKernels rowKernels, Workers workers, int dimension) {
    this.tiles = tiles;
    this.rowKernels = rowKernels;
    this.workers = workers;
    this.dimension = dimension;
  }

  /** An empty one of the same precision. */
  public CpuCurvature<A> sibling(int otherDimension) {
    return new CpuCurvature<>(tiles, rowKernels, workers, otherDimension);
  }

  /** So many empty ones like this, as blocks that share the scratch space of their updates. */
  public CpuBlocks<A> blocks(int count) {
    List<CpuCurvature<A>> blocks = Stream.generate(() -> sibling(dimension)).limit(count).toList();
    RankUpdate<A> shared = new RankUpdate<>(blocks.get(0).hessian(), workers);
    blocks.forEach(block -> block.rankUpdate = shared);
    return new CpuBlocks<>(blocks, workers);
  }

  public StripMatrix<A> hessian() {
    if (hessian == null) {
      hessian = new StripMatrix<>(tiles, dimension);
    }
    return hessian;
  }

  private StripMatrix<A> upper() {
    if (factor == null) {
      factor = new StripMatrix<>(tiles, dimension);
    }
    return factor;
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public void clear() {
    if (hessian != null) {
      hessian.clear();
    }
  }

  @Override
  public void scale(double multiplier) {
    hessian().scale(multiplier);
  }

  @Override
  public void addDiagonal(double[] diagonal) {
    hessian().addDiagonal(diagonal);
  }

  @Override
  public void addRows(double[][] rows, int count) {
    addRows(supplyOf(rows), count);
  }

  public void addRows(RowSupply rows, int count) {
    if (rankUpdate == null) {
      rankUpdate = new RankUpdate<>(hessian(), workers);
    }
    rankUpdate.add(rows, count, hessian());
  }

  @Override
  public void addMatrix(double[][] matrix) {
    for (int i = 0; i < dimension; i++) {
      hessian().addToRow(i, i, matrix[i], i, dimension, 1);
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public void add(Curvature other) {
    if (other instanceof CpuCurvature<?> own && own.tiles == tiles) {
      hessian().add((StripMatrix<A>) own.hessian());
    } else {
      Curvature.super.add(other);
    }
  }

  @Override
  public void diagonal(double[] diagonal) {
    hessian().readDiagonal(diagonal);
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    new MatrixVector<>(hessian(), vector).multiply(true, product);
  }

  @Override
  public int factor(double[] shift) {
    StripMatrix<A> upper = upper();
    upper.copyFrom(hessian());
    upper.addDiagonal(shift);
    return Cholesky.factor(upper, workers);
  }

  @Override
  public void resetFactor(double[] diagonal) {
    upper().clear();
    upper().addDiagonal(Arrays.stream(diagonal).map(Math::sqrt).toArray());
  }

  @Override
  public void updateFactor(double[][] rows, int count) {
    updateFactor(supplyOf(rows), count);
  }

  @SuppressWarnings("unchecked")
  public void updateFactor(RowSupply rows, int count) {
    if (factorUpdate == null) {
      if (!(tiles instanceof ScalarDoubleTiles)) {
        throw new IllegalStateException("a factor is updated in float64 only");
      }
      factorUpdate = new FactorUpdate((StripMatrix<double[]>) upper(), workers, rowKernels);
    }
    factorUpdate.add(rows, count);
  }

  @Override
  public void updateFactorDiagonal(double[] diagonal) {
    int[] columns = IntStream.range(0, dimension).filter(j -> diagonal[j] != 0).toArray();
    updateFactor(
        (index, into, worker) -> {
          Arrays.fill(into, 0);
          into[columns[index]] = Math.sqrt(diagonal[columns[index]]);
        },
        columns.length);
  }

  @Override
  public void factorDiagonal(double[] diagonal) {
    upper().readDiagonal(diagonal);
  }

  @Override
  public void multiplyFactor(double[] vector, double[] product) {
    new MatrixVector<>(upper(), vector).multiply(false, product);
  }

  @Override
  public void solve(double[] vector) {
    new MatrixVector<>(upper(), vector).solve(vector);
  }

  /** For solves with many vectors at once. */
  public ForwardSubstitution<A> substitution() {
    return new ForwardSubstitution<>(upper(), workers);
  }

  @Override
  public double[][] readHessian() {
    return read(hessian());
  }

  @Override
  public double[][] readFactor() {
    return read(upper());
  }

  private double[][] read(StripMatrix<A> matrix) {
    double[][] rows = new double[dimension][dimension];
    for (int i = 0; i < dimension; i++) {
      matrix.readRow(i, i, rows[i]);
    }
    return rows;
  }

  @Override
  public void writeFactor(double[][] rows) {
    upper().clear();
    for (int i = 0; i < dimension; i++) {
      upper().addToRow(i, i, rows[i], i, dimension, 1);
    }
  }

  @Override
  public void snapshot() {
    savedHessian = save(hessian, savedHessian);
    savedFactor = save(factor, savedFactor);
  }

  private @Nullable StripMatrix<A> save(
      @Nullable StripMatrix<A> matrix, @Nullable StripMatrix<A> earlier) {
    if (matrix == null) {
      return null;
    }
    StripMatrix<A> copy = earlier == null ? new StripMatrix<>(tiles, dimension) : earlier;
    copy.copyFrom(matrix);
    return copy;
  }

  @Override
  public void restore() {
    restore(hessian, savedHessian);
    restore(factor, savedFactor);
  }

  private void restore(@Nullable StripMatrix<A> matrix, @Nullable StripMatrix<A> saved) {
    if (matrix != null && saved != null) {
      matrix.copyFrom(saved);
    } else if (matrix != null) {
      matrix.clear();
    }
  }

  private RowSupply supplyOf(double[][] rows) {
    return (index, into, worker) -> System.arraycopy(rows[index], 0, into, 0, dimension);
  }

  @Override
  public void close() {
    hessian = factor = savedHessian = savedFactor = null;
    rankUpdate = null;
    factorUpdate = null;
  }
}
