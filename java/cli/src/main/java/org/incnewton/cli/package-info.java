/**
 * The {@code incnewton} command. Its interface is the command line; these classes are not an API.
 */
package org.incnewton.cli;
