/**
 * Spark ML estimators for generalised linear models: {@link org.incnewton.spark.GlmClassifier} and
 * {@link org.incnewton.spark.GlmRegressor}.
 */
package org.incnewton.spark;
