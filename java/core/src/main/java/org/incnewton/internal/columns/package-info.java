/** Copies of the few columns that a sparse model uses, and their products. */
package org.incnewton.internal.columns;
