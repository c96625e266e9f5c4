/** The options that say how an optimum is found, and on what. */
package org.incnewton.cli.solver;
