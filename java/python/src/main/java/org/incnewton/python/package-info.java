/** The Java side of the Python package. It uses only the public API, and is no API itself. */
package org.incnewton.python;
