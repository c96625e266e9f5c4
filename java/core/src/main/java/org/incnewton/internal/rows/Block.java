package org.incnewton.internal.rows;

import org.incnewton.internal.data.LabelledRows;

/**
 * Some rows, possibly none, with their labels and weights as the user gave them.
 *
 * @param id seeds the random choices among these rows. It differs from block to block, and is the
 *     same in every pass.
 */
public record Block(long id, LabelledRows rows) {}
