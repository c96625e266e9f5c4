/** {@code incnewton fit}. */
package org.incnewton.cli.fit;
