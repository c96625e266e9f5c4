package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.incnewton.internal.columns.ColumnProducts;
import org.incnewton.internal.columns.ScaledColumn;
import org.incnewton.internal.penalty.GroupPenalty;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.spi.DesignOperator;

/**
 * A working set of whole groups under one penalty, in the groups' own coordinates. A place is an
 * index into its vectors.
 */
final class GroupSet {
  final ColumnProducts columns;

  /** By place, the coordinate in the whole model; they rise. */
  final int[] coordinates;

  /** By place, what turns its entry into a scaled coefficient. */
  final double[] multipliers;

  final GroupPenalty penalty;

  /** The columns of these coordinates must be held. */
  GroupSet(ColumnProducts columns, GroupColumns groups, int[] coordinates, Penalty whole) {
    this.columns = columns;
    this.coordinates = coordinates;
    multipliers = new double[coordinates.length];
    int[] own = new int[coordinates.length];
    double[] l1 = new double[coordinates.length];
    double[] l2 = new double[coordinates.length];
    int[] numbers = new int[groups.count()];
    Arrays.fill(numbers, -1);
    int count = 0;
    for (int place = 0; place < own.length; place++) {
      int column = groups.layout.column(coordinates[place]);
      int group = groups.group(column);
      multipliers[place] = groups.multiplier(column);
      l2[place] = groups.l2(whole, column);
      if (group != GroupColumns.FREE && numbers[group] < 0) {
        l1[count] = groups.l1(whole, group);
        numbers[group] = count++;
      }
      own[place] = group == GroupColumns.FREE ? count++ : numbers[group];
    }
    penalty = new GroupPenalty(own, Arrays.copyOf(l1, count), l2);
  }

  int size() {
    return coordinates.length;
  }

  /** Its part of a whole point, which is in scaled coordinates. */
  double[] gather(double[] whole) {
    double[] point = new double[size()];
    Arrays.setAll(point, place -> whole[coordinates[place]] / multipliers[place]);
    return point;
  }

  void scatter(double[] point, double[] whole) {
    for (int place = 0; place < point.length; place++) {
      whole[coordinates[place]] = point[place] * multipliers[place];
    }
  }

  /** The places of the groups that pass a test. */
  int[] places(IntPredicate ofGroup) {
    return IntStream.range(0, size())
        .filter(place -> ofGroup.test(penalty.groups()[place]))
        .toArray();
  }

  ScaledColumn column(int place) {
    return columns.column(coordinates[place]);
  }

  int output(int place) {
    return columns.output(coordinates[place]);
  }

  /** Room for a number for each output and row. */
  double[][] newMargins() {
    return new double[columns.outputs][columns.rows];
  }

  /** The rows' products with the set's vectors, as if the columns at other places were 0. */
  DesignOperator operator(int[] places) {
    return onPlaces(places, columns.operator(coordinatesAt(places)));
  }

  /** The same with {@link ColumnProducts#roundedOperator rounded} columns. */
  DesignOperator roundedOperator(int[] places) {
    return onPlaces(places, columns.roundedOperator(coordinatesAt(places)));
  }

  private int[] coordinatesAt(int[] places) {
    return Arrays.stream(places).map(place -> coordinates[place]).toArray();
  }

  private DesignOperator onPlaces(int[] places, DesignOperator design) {
    double[] packed = new double[places.length];
    return new DesignOperator() {
      @Override
      public void multiply(double[] coefficients, double[][] margins) {
        Arrays.setAll(packed, i -> coefficients[places[i]] * multipliers[places[i]]);
        design.multiply(packed, margins);
      }

      @Override
      public void multiplyTransposed(double[][] slopes, double[] product) {
        design.multiplyTransposed(slopes, packed);
        Arrays.fill(product, 0);
        for (int i = 0; i < places.length; i++) {
          product[places[i]] = packed[i] * multipliers[places[i]];
        }
      }
    };
  }
}
