/**
 * Exact minimisation of sums of many smooth functions.
 *
 * <ul>
 *   <li>{@link org.incnewton.Glm} fits a generalised linear model to a {@link
 *       org.incnewton.Dataset}. {@link org.incnewton.PenaltyPath} chooses its penalty, {@link
 *       org.incnewton.Inference} gives its standard errors, and {@link org.incnewton.OnlineGlm}
 *       learns it from a stream.
 *   <li>{@link org.incnewton.Curve} and {@link org.incnewton.LeastSquares} fit nonlinear least
 *       squares.
 *   <li>{@link org.incnewton.IncrementalNewton} holds the solver's settings for all of these, and
 *       minimises a {@link org.incnewton.FiniteSum} of your own.
 * </ul>
 *
 * <p>A method named {@code with...} returns a changed copy. No argument may be null. Bad data or a
 * bad setting is an {@link org.incnewton.InvalidInputException}; a fit that does not converge
 * throws nothing, and has a {@link org.incnewton.Status} that says so.
 *
 * <p>Start the JVM with {@code --add-modules jdk.incubator.vector}, or the slower scalar kernels
 * run. Packages named {@code internal} are no part of the API, and may change in any release.
 */
package org.incnewton;
