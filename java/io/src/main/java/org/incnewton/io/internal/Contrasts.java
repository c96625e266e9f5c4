package org.incnewton.io.internal;

import java.util.function.Predicate;
import org.incnewton.io.ReferenceLevels;

/**
 * Which categories lose their first level, as a constant column then stands for it.
 *
 * @param intercept whether the model may have an intercept
 * @param dropsFirst by a category's name
 */
public record Contrasts(boolean intercept, Predicate<String> dropsFirst) {
  public static Contrasts of(ReadOptions options) {
    return new Contrasts(
        options.referenceLevels != ReferenceLevels.FIRST_WITHOUT_INTERCEPT,
        name -> options.referenceLevels != ReferenceLevels.NONE && !options.penalised.test(name));
  }
}
