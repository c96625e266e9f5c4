package org.incnewton.internal.cpu.sum;

import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.SumPattern;

/** The components of one part that were last evaluated, and their second derivatives. */
final class Block {
  final Components part;

  /** Whether all variables are shared. Each pair then has only its sum over the components. */
  final boolean summed;

  /** By pair, and then by component. */
  final double[][] seconds;

  int from;
  int to;

  Block(Components part) {
    this.part = part;
    summed = part.sharesAll();
    seconds = new double[part.pairs().size()][summed ? 1 : part.count()];
  }

  int count() {
    return to - from;
  }

  /** Where a chunk starts when the block is cut into so many. */
  int boundary(int chunks, int chunk) {
    return from + Workers.boundary(count(), chunks, chunk);
  }

  /** The components that stand for the block in an assembly, counted from its first. */
  RowRange sample(double share) {
    return share < 1 && count() > 0 && SumPattern.canSample(part)
        ? RowRange.spread(0, (int) Math.ceil(share * count()), count())
        : RowRange.all(count());
  }
}
