package org.incnewton.internal.curve;

import org.incnewton.Status;

/**
 * Where a method stopped, and why.
 *
 * @param isolated whether it converged to a point at which every parameter is determined
 */
record Ending(Status status, String message, double[] point, double objective, boolean isolated) {}
