package org.incnewton.cli.fit;

import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.io.Encoding;
import org.incnewton.io.LoadedData;
import org.jspecify.annotations.Nullable;

/**
 * What the fit command has once it has solved, and describes and saves.
 *
 * @param glm the settings that gave the fit
 * @param data null where the rows were never all in memory
 */
record Fitted(
    Glm glm,
    GlmFit fit,
    Encoding encoding,
    @Nullable LoadedData data,
    long rows,
    long droppedRows,
    double readSeconds,
    double fitSeconds) {}
