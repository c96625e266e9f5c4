/**
 * Holds a device's results against the CPU's. Each check throws a {@link
 * org.incnewton.DeviceException} if they differ by more than rounding.
 */
package org.incnewton.internal.selfcheck;
