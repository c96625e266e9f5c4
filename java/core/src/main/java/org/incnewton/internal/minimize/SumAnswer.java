package org.incnewton.internal.minimize;

import org.incnewton.Summary;
import org.incnewton.internal.Nullable;

/**
 * Where a minimisation ended.
 *
 * @param undetermined the unknowns that can change, alone or together, at no cost in the objective
 * @param variances the diagonal of the inverse Hessian, if it was asked for. It is NaN for an
 *     unknown that is fixed, at a bound or undetermined, and for all unless the run converged
 * @param rank that of the Hessian of the free unknowns, where there are variances
 * @param cause what a component threw, if that ended the run
 */
public record SumAnswer(
    double[] point,
    Summary summary,
    int[] undetermined,
    @Nullable double[] variances,
    int rank,
    @Nullable Throwable cause) {}
