package org.incnewton.internal.stats;

import org.incnewton.internal.glm.GlmTask;

/**
 * The optimum of a task.
 *
 * @param held the columns that are not estimated: dependent, or resting on a bound
 */
record Estimate(GlmTask task, double[] point, int[] held) {}
