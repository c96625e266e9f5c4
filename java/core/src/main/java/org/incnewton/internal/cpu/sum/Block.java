package org.incnewton.internal.cpu.sum;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Components;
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

  /** The components that stand for the block in an assembly; null where all of them do. */
  @Nullable
  Sample sample(double share) {
    return share < 1 && SumPattern.canSample(part) ? Sample.of(this, share) : null;
  }
}
