package org.incnewton.internal.hessian;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.Precision;

/** The forms of Hessian, and the choice of the one that a smooth fit starts with. */
final class HessianForms {
  /** Terms kept for each unknown, at first. The factor is then right to about a fifth. */
  static final double TERMS_PER_UNKNOWN = 30;

  /** Where those would cost more than this many passes, fewer are kept, down to a least number. */
  private static final double TERM_PASSES = 8;

  private static final double LEAST_TERMS_PER_UNKNOWN = 2;

  /** A term of a whole multinomial Hessian informs only two classes of the many. */
  private static final double LEAST_TERMS_WITH_CLASSES = 20;

  /** Below this, the factor is wrong by as much as its own size. */
  static final double FEW_TERMS_PER_UNKNOWN = 4;

  static final double BUDGET_GROWTH = 2;

  /** The dearest first Hessian, in steps that use only its diagonal. */
  static final double FIRST_REFRESH = 25;

  /** Terms are kept beyond their budget while they cost less than this share of a pass. */
  private static final double SPARE_PASSES = 0.5;

  /** About the steps and refreshes of a fit with a whole Hessian, and the steps without one. */
  static final double STEPS = 12;

  static final double REFRESHES = 3;
  static final double ROUGH_STEPS = 200;

  /** Forms that use a problem's structure. One is taken where it suits, and costs least. */
  private static final List<HessianForm> STRUCTURED =
      List.of(new ClassPairsForm(), EliminatedForm.ELIMINATED);

  private HessianForms() {}

  static List<HessianForm> all() {
    return Stream.concat(Stream.of(MatrixForm.values()), STRUCTURED.stream()).toList();
  }

  static HessianForm first(GlmObjective objective, boolean illConditioned) {
    if (illConditioned && MatrixForm.SQUARE_ROOT.suits(objective)) {
      return MatrixForm.SQUARE_ROOT;
    }
    HessianForm chosen = firstMatrix(objective);
    for (HessianForm form : STRUCTURED) {
      if (form.suits(objective) && fitCost(form, objective) < fitCost(chosen, objective)) {
        chosen = form;
      }
    }
    return chosen;
  }

  /** The most exact that is cheap beside the steps. Float64 must add less than one to float32. */
  private static HessianForm firstMatrix(GlmObjective objective) {
    double step = MatrixForm.DIAGONAL.stepCost(objective);
    double extra =
        firstCost(MatrixForm.DOUBLE, objective) - firstCost(MatrixForm.SINGLE, objective);
    if (MatrixForm.DOUBLE.suits(objective) && extra <= step) {
      return MatrixForm.DOUBLE;
    }
    for (MatrixForm form : List.of(MatrixForm.SINGLE, MatrixForm.BLOCKS)) {
      if (form.suits(objective) && firstCost(form, objective) <= FIRST_REFRESH * step) {
        return form;
      }
    }
    return MatrixForm.DIAGONAL;
  }

  /**
   * Tells the user of a form that is far slower than a fit's usual passes: a matrix that is dear to
   * make from so many terms, or a diagonal, which takes many steps.
   */
  static void noteIfSlow(HessianForm form, GlmObjective objective, double terms) {
    Costs costs = objective.costs();
    // A diagonal's count of steps is a cautious one.
    double work = form.fitCost(objective, terms) / (form.isWhole() ? 1 : 2);
    if (form instanceof MatrixForm && work > ROUGH_STEPS / 2 * costs.pass()) {
      objective
          .monitor()
          .noteIfSlow(
              work,
              () ->
                  String.format(
                      Locale.ROOT,
                      "%,d unknowns %s %s%s",
                      objective.dimension(),
                      form.isWhole() ? "need" : "leave time or memory only for",
                      form.description(),
                      form.isWhole() ? "" : ", with which a fit can take hundreds of passes"));
    }
  }

  private static double fitCost(HessianForm form, GlmObjective objective) {
    return form.fitCost(objective, firstTerms(form, objective));
  }

  private static double firstCost(HessianForm form, GlmObjective objective) {
    return form.refreshCost(objective, firstTerms(form, objective));
  }

  private static double firstTerms(HessianForm form, GlmObjective objective) {
    return terms(form, objective, firstBudget(objective.costs()));
  }

  /** The terms that a fit wants in its Hessians until it finds progress slow. */
  static double firstBudget(Costs costs) {
    double least = costs.outputs() > 1 ? LEAST_TERMS_WITH_CLASSES : LEAST_TERMS_PER_UNKNOWN;
    double affordable =
        TERM_PASSES * costs.pass() / costs.term(Precision.FLOAT32) / costs.dimension();
    return costs.dimension() * Math.max(least, Math.min(TERMS_PER_UNKNOWN, affordable));
  }

  static double terms(HessianForm form, GlmObjective objective, double wanted) {
    return form.terms(objective, wanted, SPARE_PASSES);
  }
}
