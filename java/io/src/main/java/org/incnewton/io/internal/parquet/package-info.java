/**
 * Reads Parquet. parquet-java parses the metadata, and libraries unpack the pages, but the values
 * are decoded here: parquet-java's own readers need Hadoop's classes, give one value at a time, and
 * come in jars that share packages, which no module path can hold.
 */
package org.incnewton.io.internal.parquet;
