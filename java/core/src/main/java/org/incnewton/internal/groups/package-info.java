/** The group lasso: Newton steps on the groups that are not 0, and their duality gap. */
package org.incnewton.internal.groups;
