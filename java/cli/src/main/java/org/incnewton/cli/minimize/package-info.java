/** The command that minimises a user's own sum. */
package org.incnewton.cli.minimize;
