package org.incnewton.cli.results;

import java.util.List;
import org.incnewton.CrossValidation;
import org.incnewton.GlmFit;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;

/**
 * What the fit command has once it has solved, and describes and saves.
 *
 * @param fit the one that is printed and saved
 * @param path from the strongest penalty down; empty unless one was asked for
 */
public record Fitted(
    GlmFit fit,
    Terms terms,
    StreamedData data,
    @Nullable CrossValidation search,
    List<GlmFit> path) {}
