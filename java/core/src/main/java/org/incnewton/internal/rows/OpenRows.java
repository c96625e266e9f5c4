package org.incnewton.internal.rows;

import java.util.Optional;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.RowWorkspace;

/**
 * Rows that are ready for passes. Where a pass is dear it pays to gather curvature during an
 * evaluation, so the planner says ahead what it will want. Rows in memory need no such notice.
 */
public interface OpenRows {
  RowWorkspace workspace();

  /** The same workspace, where it holds every row and the whole of each one's curvature. */
  default Optional<DesignWorkspace> resident() {
    return workspace() instanceof DesignWorkspace whole ? Optional.of(whole) : Optional.empty();
  }

  /** The same workspace, if it is made of a design and a loss that can be had apart. */
  default Optional<ComposedWorkspace> composed() {
    return Optional.empty();
  }

  /**
   * Says what the usual refresh takes.
   *
   * @param price the cost of that refresh, in passes
   */
  default void expect(Gathering usual, double price) {}

  /** Whether the last evaluation left curvature that has not been taken. */
  default boolean holdsCurvature() {
    return false;
  }

  /** The passes that a refresh takes of its own. */
  default int passesPerRefresh() {
    return 0;
  }
}
