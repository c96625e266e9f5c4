package org.incnewton.internal.vector;

/**
 * The parts from which products with a sparse matrix are made, where a {@link VectorSpace} lies.
 * Each part is written for the host, and a device repeats it. The arrays that a part is made from
 * must not change while it is in use.
 */
public interface SparseAlgebra extends AutoCloseable {
  SparseAlgebra HOST = new SparseAlgebra() {};

  default VectorSpace vectors() {
    return VectorSpace.HOST;
  }

  /** Member i is in group codes[i], which is at least −1. */
  default Grouping grouping(int[] codes) {
    return new HostGrouping(codes);
  }

  /** The column of (value − center) × scale. */
  default NumberColumn column(double[] values, double center, double scale) {
    return new HostColumn(values, center, scale);
  }

  /** The first rows of a symmetric matrix, which are dense. */
  default Border border(double[][] rows) {
    return (vector, product) -> Border.multiply(rows, vector.read(), product.edit());
  }

  default Solver solver(SparseLdl factor) {
    return vector -> factor.solve(vector.edit());
  }

  /** Solves with a {@link SparseLdl}. */
  interface Solver extends AutoCloseable {
    /** Replaces a vector by the solution. */
    void solve(Vector vector);

    @Override
    default void close() {}
  }

  /** Frees its vectors, groupings and columns. Whoever opened it closes it. */
  @Override
  default void close() {}
}
