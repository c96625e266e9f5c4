/** The command's streams, its messages and its exit statuses. */
package org.incnewton.cli.terminal;
