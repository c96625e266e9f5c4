package org.incnewton.internal.spi;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.VectorSpace;

/**
 * A device that holds data and matrices and works on whole blocks of them. One fit uses it, from
 * one thread. Any call may throw {@link org.incnewton.DeviceException}; closing it releases all
 * that it made.
 */
public interface Backend extends AutoCloseable {
  /** The name that results report: {@code cpu-scalar}, {@code cpu-simd} or {@code cuda}. */
  String name();

  /** The numbers of the GPUs that have had work. */
  default List<Integer> devices() {
    return List.of();
  }

  /** The bytes that data and matrices share, in use or not. */
  long memory();

  /** A line for the user, if a lack of memory has slowed the present job. */
  default Optional<String> shortage() {
    return Optional.empty();
  }

  /** What its work costs, for the choices of a plan. */
  default WorkRates rates() {
    return WorkRates.CPU;
  }

  /**
   * Says that several problems will have these very rows. A device may then take them once, and
   * keep them until it is closed or needs the room.
   */
  default void keep(Design rows) {}

  /** Frees all that it has made, as closing does, except for the rows that it keeps. */
  default void freeAllButKept() {}

  /** Surveys the columns about the first row, which must exist. A device then keeps the rows. */
  ColumnSums moments(Design rows);

  /** Takes the rows of a generalised linear model on to the device. */
  DesignWorkspace open(GlmProblem problem);

  /**
   * The same for a part of a larger design, such as a fold. A device may {@link #keep} the whole.
   */
  default DesignWorkspace open(GlmProblem problem, RowOrigin origin) {
    return open(problem);
  }

  /** Takes some rows on to the device, for their products with up to {@code most} vectors. */
  ManyProducts products(Design rows, int most);

  /**
   * Takes the rows of many targets on to the device; empty if their margins must lie on the host.
   */
  default Optional<TargetWorkspace> open(TargetProblem problem) {
    return Optional.empty();
  }

  /** Takes the rows of a nonlinear least-squares problem on to the device. */
  CurveWorkspace open(CurveProblem problem);

  /** Takes a user's sum on to the device; empty if its components must run on the host. */
  default Optional<SumWorkspace> open(SumProblem problem) {
    return Optional.empty();
  }

  /** A place for vectors that serve the rows of several problems in turn, as a stream's do. */
  default VectorSpace openVectors() {
    return VectorSpace.HOST;
  }

  /** The same with sums by level and other sparse products, as for large categories. */
  default SparseAlgebra openSparse() {
    return SparseAlgebra.HOST;
  }

  /** Allocates an accumulated Hessian and its factor, both zero. */
  Curvature curvature(int dimension, Precision precision);

  /** Allocates {@code count} of them, as the diagonal blocks of one matrix. */
  default CurvatureBlocks blocks(int count, int side, Precision precision) {
    return new CurvatureBlocks(
        Stream.generate(() -> curvature(side, precision)).limit(count).toList());
  }

  /**
   * The Gram matrix of the rows, Z Zᵀ with z[j] = (x[j] − centers[j]) × scales[j], in float64 and
   * with both triangles. Null centres are 0 and null scales are 1.
   */
  default double[][] rowGram(Design rows, @Nullable double[] centers, @Nullable double[] scales) {
    return RowGram.of(this, rows, centers, scales);
  }

  @Override
  void close();
}
