package org.incnewton.internal.cuda.loading;

import java.nio.file.Path;
import java.util.Map;

/**
 * A whole set of one version's libraries.
 *
 * @param place where they were found, for people to read
 * @param files by the name that others ask for, each after those that it needs; none on Windows,
 *     whose own loader finds them
 */
record Installation(CudaVersion version, String place, Map<String, Path> files) {}
