package org.incnewton.internal.spi;

import org.incnewton.internal.data.Design;

/**
 * Where a problem's features were picked from.
 *
 * @param rows the row of the whole that each of the problem's is, in rising order
 */
public record RowOrigin(Design whole, int[] rows) {}
