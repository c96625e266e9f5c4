/** {@code incnewton update}. */
package org.incnewton.cli.update;
