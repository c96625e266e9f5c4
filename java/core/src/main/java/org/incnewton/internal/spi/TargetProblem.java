package org.incnewton.internal.spi;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Design;

/**
 * What many targets share: all of a {@link GlmProblem} with one output, apart from its labels.
 *
 * @param slots the most targets that are in progress at once
 */
public record TargetProblem(
    Design design, @Nullable double[] weights, @Nullable double[] offsets, Loss loss, int slots) {}
