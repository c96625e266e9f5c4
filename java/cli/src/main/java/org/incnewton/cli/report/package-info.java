/** The page that {@code fit --report} writes. */
package org.incnewton.cli.report;
