/** {@code incnewton devices}. */
package org.incnewton.cli.devices;
