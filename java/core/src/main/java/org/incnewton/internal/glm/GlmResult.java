package org.incnewton.internal.glm;

import org.incnewton.Summary;

/**
 * What a fit found.
 *
 * @param point for each output, the intercept and then the coefficients
 */
public record GlmResult(
    double[] point, Summary summary, int[] dependentColumns, int[] divergingColumns) {}
