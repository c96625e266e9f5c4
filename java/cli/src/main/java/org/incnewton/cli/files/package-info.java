/** The files that a command line names, and the options for reading them. */
package org.incnewton.cli.files;
