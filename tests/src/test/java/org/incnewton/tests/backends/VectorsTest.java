package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.vectors.DeviceVectors;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.CentredDiagonal;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every operation of a device's vectors, against the same on the host. */
@Tag(Gpu.TAG)
class VectorsTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  /** The entries and the numbers that a run of all the operations leaves. */
  private static double[] results(VectorSpace space, int columns, int classes, boolean intercept) {
    int n = (columns + 1) * classes;
    double[][] whole = Problems.matrix(4, n, 1);
    double[][] each = Problems.matrix(4, columns, 2);
    Penalty penalty = Penalty.ridge(columns, 0.5, intercept ? null : each[0]);
    Coordinates coordinates =
        new Coordinates(
            new RowModel(
                classes == 1 ? Problems.BINOMIAL : Problems.MULTINOMIAL,
                classes,
                new Scaling(each[1], each[2], each[2])),
            intercept,
            penalty);
    Vector a = space.wrap(whole[0]);
    Vector b = space.wrap(whole[1]);
    Vector c = space.zeros(n);
    List<Scalar> numbers =
        new ArrayList<>(List.of(a.dot(b), a.sumOfSquares(3, whole[2]), b.addRidge(penalty, a)));
    c.combine(a, space.quotient(numbers.get(0), numbers.get(1)), b);
    c.scale(space.positiveOr(space.difference(Scalar.of(0), numbers.get(1)), 0.5));
    c.gradientToScaled(coordinates);
    coordinates.fixColumn(1);
    c.edit()[n - 1] += 1;
    c.divide(new CentredDiagonal(each[3], whole[3]));
    numbers.add(space.difference(c.dot(a), numbers.get(2)));
    a.copyFrom(c);
    a.stepToUser(coordinates);
    b.gradientToScaled(coordinates);
    c.clear();
    assertThat(c.read()).containsOnly(0);
    return Stream.of(a.read(), b.read(), numbers.stream().mapToDouble(Scalar::value).toArray())
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({"3, 1, true", "300, 5, false", "9000, 2, true"})
  void theyAgree(int columns, int classes, boolean intercept) {
    try (Device device = Gpu.openFirst();
        DeviceVectors space = new DeviceVectors(device)) {
      Conformance.assertClose(
          results(space, columns, classes, intercept),
          results(VectorSpace.HOST, columns, classes, intercept),
          1e-13);
    }
  }
}
