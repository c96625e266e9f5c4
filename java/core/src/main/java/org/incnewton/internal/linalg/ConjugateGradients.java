package org.incnewton.internal.linalg;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;
import org.incnewton.internal.vector.Vectors;

/**
 * Preconditioned conjugate gradients for A x = b, from x = 0. {@link #solve} is the usual loop; a
 * caller with a stopping rule of its own calls {@link #start} and then {@link #step}.
 *
 * @param <V> how a vector is stored
 */
public final class ConjugateGradients<V> {
  /** Why a solve ended. */
  public enum End {
    CONVERGED,

    /** A is not positive along {@link #direction}. The solution is that of the steps before. */
    NEGATIVE_CURVATURE,
    LIMIT
  }

  /** The arithmetic of one kind of vector. */
  public interface Space<V> {
    V zeros();

    void clear(V vector);

    void copy(V source, V target);

    double dot(V a, V b);

    /** Target += multiplier × source. */
    void addScaled(V source, double multiplier, V target);
  }

  private final Space<V> space;
  private final BiConsumer<V, V> multiply;
  private final BiConsumer<V, V> precondition;
  private final V solution;
  private final V residual;
  private V direction;

  /** The preconditioned residual between steps, and A × the direction within one. */
  private V image;

  private double squaredResidual;
  private double memory;
  private double curvature;
  private int products;

  /**
   * Each operator reads its first vector and overwrites its second.
   *
   * @param precondition applies a semidefinite matrix near A⁻¹
   */
  public ConjugateGradients(
      Space<V> space, BiConsumer<V, V> multiply, BiConsumer<V, V> precondition) {
    this.space = space;
    this.multiply = multiply;
    this.precondition = precondition;
    solution = space.zeros();
    residual = space.zeros();
    direction = space.zeros();
    image = space.zeros();
  }

  /** For vectors that are plain arrays. */
  public static ConjugateGradients<double[]> of(
      int dimension,
      BiConsumer<double[], double[]> multiply,
      BiConsumer<double[], double[]> precondition) {
    return new ConjugateGradients<>(new ArraySpace(dimension), multiply, precondition);
  }

  /** For vectors that a back end may keep on its device. */
  public static ConjugateGradients<Vector> in(
      VectorSpace vectors,
      int dimension,
      BiConsumer<Vector, Vector> multiply,
      BiConsumer<Vector, Vector> precondition) {
    return new ConjugateGradients<>(new PlacedSpace(vectors, dimension), multiply, precondition);
  }

  /** Iterates until the residual, in the preconditioner's norm, is this share of the first. */
  public End solve(V right, double tolerance, int mostProducts) {
    start(right);
    double enough = tolerance * tolerance * squaredResidual;
    while (!(squaredResidual <= enough)) {
      if (products == mostProducts) {
        return End.LIMIT;
      } else if (!step()) {
        return End.NEGATIVE_CURVATURE;
      }
    }
    return End.CONVERGED;
  }

  /** Copies b, and forgets any earlier solve. */
  public void start(V right) {
    space.copy(right, residual);
    space.clear(solution);
    space.clear(direction);
    products = 0;
    memory = 0;
    precondition.accept(residual, image);
    squaredResidual = space.dot(residual, image);
  }

  /** One iteration. It returns false, and leaves the solution, if the curvature is not positive. */
  public boolean step() {
    V next = image;
    space.addScaled(direction, memory, next);
    image = direction;
    direction = next;
    multiply.accept(direction, image);
    products++;
    curvature = space.dot(direction, image);
    if (!(curvature > 0)) {
      return false;
    }
    double before = squaredResidual;
    space.addScaled(direction, before / curvature, solution);
    space.addScaled(image, -before / curvature, residual);
    precondition.accept(residual, image);
    squaredResidual = space.dot(residual, image);
    memory = squaredResidual / before;
    return true;
  }

  /** This and the other vectors are overwritten by later steps. */
  public V solution() {
    return solution;
  }

  public V residual() {
    return residual;
  }

  /** The last step's direction d. */
  public V direction() {
    return direction;
  }

  /** dᵀA d. */
  public double curvature() {
    return curvature;
  }

  /** The residual × the preconditioned residual. */
  public double squaredResidual() {
    return squaredResidual;
  }

  /** The products with A since the start. */
  public int products() {
    return products;
  }

  private record PlacedSpace(VectorSpace vectors, int dimension) implements Space<Vector> {
    @Override
    public Vector zeros() {
      return vectors.zeros(dimension);
    }

    @Override
    public void clear(Vector vector) {
      vector.clear();
    }

    @Override
    public void copy(Vector source, Vector target) {
      target.copyFrom(source);
    }

    @Override
    public double dot(Vector a, Vector b) {
      return a.dot(b).value();
    }

    @Override
    public void addScaled(Vector source, double multiplier, Vector target) {
      source.addTo(target, Scalar.of(multiplier));
    }
  }

  private record ArraySpace(int dimension) implements Space<double[]> {
    @Override
    public double[] zeros() {
      return new double[dimension];
    }

    @Override
    public void clear(double[] vector) {
      Arrays.fill(vector, 0);
    }

    @Override
    public void copy(double[] source, double[] target) {
      Vectors.copy(source, target);
    }

    @Override
    public double dot(double[] a, double[] b) {
      return Vectors.dot(a, b);
    }

    @Override
    public void addScaled(double[] source, double multiplier, double[] target) {
      Vectors.combine(target, multiplier, source, target);
    }
  }
}
