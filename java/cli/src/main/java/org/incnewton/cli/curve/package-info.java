/** {@code incnewton curve}. */
package org.incnewton.cli.curve;
