/**
 * Data files and model files. {@link org.incnewton.io.DataReader} turns a table, LIBSVM text or a
 * NumPy matrix into a data set; {@link org.incnewton.io.SavedModel} keeps a fitted model together
 * with that encoding, and predicts from raw files.
 */
package org.incnewton.io;
