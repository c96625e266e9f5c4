package org.incnewton.internal.glm;

/**
 * What a step in the coefficients does to the dual point of a duality gap.
 *
 * @param gradient the change in Σ slope × z
 * @param rowGap at least the rows' part of the duality gap
 * @param length that of the change in the rows' slopes
 */
public record SlopeChange(double[] gradient, double rowGap, double length) {}
