/** {@code incnewton predict}. */
package org.incnewton.cli.predict;
