/** What a command found, as a summary to read and as JSON. */
package org.incnewton.cli.results;
