package org.incnewton.internal.glm;

import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Outcome;

/**
 * One way to minimise a {@link GlmObjective}, under one penalty after another. Each run starts from
 * the last one's point and curvature. It moves the point that it was opened on, which is in the
 * user's coordinates.
 */
public interface PenaltySolver extends AutoCloseable {
  Outcome solve(Penalty penalty, Goal goal);

  /** In the middle of a run, brings that point up to date. */
  default void publishPoint() {}

  /** How the last run went about it, in a few words. */
  String description();

  @Override
  void close();
}
