package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.SeededNumbers.ROWS;
import static org.incnewton.internal.selfcheck.SeededNumbers.vector;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.vector.Border;
import org.incnewton.internal.vector.Grouping;
import org.incnewton.internal.vector.NumberColumn;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.SparseLdl;
import org.incnewton.internal.vector.Vector;

/** Checks every operation of a device's {@link SparseAlgebra}. */
public final class SparseCheck {
  private static final int GROUPS = 7;

  private SparseCheck() {}

  public static void run(Backend device) {
    try (SparseAlgebra algebra = device.openSparse()) {
      Agreement.compare(
          "sparse products", results(algebra), results(SparseAlgebra.HOST), Agreement.EXACT);
    }
  }

  private static double[] results(SparseAlgebra algebra) {
    Vector byRow = algebra.vectors().wrap(vector(ROWS, 1));
    Vector weights = algebra.vectors().wrap(vector(ROWS, 2));
    Vector byGroup = algebra.vectors().wrap(vector(GROUPS + 1, 3));
    Vector product = algebra.vectors().wrap(vector(GROUPS + 1, 4));
    Grouping first = algebra.grouping(IntStream.range(0, ROWS).map(i -> i % GROUPS - 1).toArray());
    Grouping second = algebra.grouping(IntStream.range(0, ROWS).map(i -> i % 3).toArray());
    NumberColumn column = algebra.column(vector(ROWS, 5), 0.25, 2);

    column.addTo(byRow, 0.5, 1, ROWS - 1);
    byRow.multiplyEach(weights);
    first.addEntries(byGroup, 1, byRow, 2, ROWS);
    byRow.addProducts(weights, weights);
    byRow.clearWhere(
        algebra
            .vectors()
            .wrap(IntStream.range(0, ROWS).mapToDouble(i -> i % 5 == 0 ? 1 : 0).toArray()));
    first.addSums(byRow, byGroup, 2);
    first.addProduct(weights, second, byGroup, 1, product, 1);

    int[] chain = {0, 1, 2, 5};
    int[] next = Arrays.stream(chain).map(j -> j + 1).toArray();
    SparseLdl factor =
        new SparseLdl(chain, next, vector(chain.length, 6), chain.length, vector(GROUPS + 1, 7));
    try (Border border = algebra.border(SeededNumbers.matrix(2, GROUPS + 1));
        SparseAlgebra.Solver solver = algebra.solver(factor)) {
      border.multiply(byGroup, product);
      solver.solve(product);
    }
    return Stream.of(byGroup.read(), product.read(), new double[] {column.dot(byRow)})
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }
}
