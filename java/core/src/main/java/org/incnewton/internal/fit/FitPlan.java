package org.incnewton.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.groups.GroupLassoSolver;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.lasso.ProximalSolver;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.penalty.PenaltySpec;
import org.incnewton.internal.span.RowSpan;

/**
 * How to fit a model. It checks a whole request before any work, and then chooses.
 *
 * @param fallback what takes over where Newton steps cannot see what stops them
 */
public record FitPlan(Solver solver, Fallback fallback) {
  /** The method that a fit starts with. */
  public enum Solver {
    /** The paper's iteration alone. */
    INCREMENTAL,
    /** Newton steps on a smooth objective. */
    SMOOTH,
    /** The same in the span of the rows, for a ridge on more columns than rows. */
    SPAN,
    /** Proximal Newton steps on a working set of the columns. */
    PROXIMAL,

    /** The same in the span of the rows, for a ridge with bounds on a few of many columns. */
    BOUNDED_SPAN,
    /** Newton steps on a working set of the groups of a group lasso. */
    GROUPS;

    static Solver inAllColumns(Penalty penalty) {
      return penalty.isSmooth() ? SMOOTH : penalty.isSeparable() ? PROXIMAL : GROUPS;
    }

    PenaltySolver open(GlmObjective objective, Rank rank, double[] point, boolean warm) {
      return switch (this) {
        case INCREMENTAL -> new CycleSolver(objective, point);
        case SMOOTH -> new SmoothSolver(objective, rank, point, warm);
        case SPAN, BOUNDED_SPAN -> new SpanSolver(objective, rank, point, warm);
        case PROXIMAL -> new ProximalSolver(objective, point);
        case GROUPS -> new GroupLassoSolver(objective, point);
      };
    }
  }

  /** A method that waits behind the first. Most fits have none. */
  public enum Fallback {
    NONE,
    /** {@link HingeMultipliers}, for a squared hinge. */
    MULTIPLIERS,
    /** {@link BarrierSolver}, for an optimum on the edge of a link's domain. */
    BARRIER;

    static Fallback of(GlmTask task) {
      return HingeMultipliers.applies(task)
          ? MULTIPLIERS
          : EdgeRows.canOccur(task.spec().loss()) ? BARRIER : NONE;
    }
  }

  /**
   * Refuses settings that cannot combine, and needs no data to do so.
   *
   * @param path whether there is a series of penalties
   * @return a warning for each setting that will have no effect
   */
  public static List<String> check(
      GlmSpec spec, SolverSettings settings, boolean streamed, boolean path) {
    PenaltySpec penalty = spec.penalty();
    penalty.checkBounds();
    if (!spec.loss().rowsAreIndependent()) {
      checkCoupled(spec, settings, streamed);
    }
    String nonsmooth = nonsmoothSetting(penalty);
    if (settings.method() == Method.INCREMENTAL) {
      refuseIncremental(nonsmooth != null, nonsmooth, "it takes one smooth objective");
      refuseIncremental(path, "a path of penalties", "it takes one smooth objective");
      refuseIncremental(streamed, "rows that stream", "it needs the data in memory");
      refuseIncremental(
          spec.loss().hasDomain(),
          "withLink(" + spec.loss().link().name().toUpperCase(Locale.ROOT) + ")",
          "its steps cannot be shortened to stay within that link's domain");
    }
    List<String> warnings = new ArrayList<>();
    if (penalty.groups() != null) {
      checkGroups(penalty, streamed, warnings);
    }
    if (settings.method() == Method.AUTO
        && settings.blockSize() > 0
        && (nonsmooth != null || streamed || path)) {
      String other =
          nonsmooth != null ? nonsmooth : streamed ? "rows that stream" : "a path of penalties";
      warnings.add(
          "withBlockSize has no effect beside " + other + ": that fit has no sweep over blocks");
    } else if (settings.blockSize() > 0 && !spec.loss().rowsAreIndependent()) {
      warnings.add(
          "withBlockSize has no effect on the "
              + spec.loss().family().name()
              + " family, which has no sweep over blocks");
    }
    if (!penalty.isPenalised() && (penalty.standardized() || !penalty.factors().isEmpty())) {
      String setting = penalty.standardized() ? "withStandardize" : "withPenaltyFactor";
      warnings.add(
          setting + " has no effect without withL1 or withL2, because it changes only the penalty");
    }
    return warnings;
  }

  private static void checkCoupled(GlmSpec spec, SolverSettings settings, boolean streamed) {
    String family = "the " + spec.loss().family().name() + " family";
    refuseIncremental(
        settings.method() == Method.INCREMENTAL, family, "it takes a sum of independent rows");
    if (streamed) {
      throw new InvalidInputException(
          family
              + " cannot go with rows that stream: it compares rows, so it needs them all in memory");
    } else if (spec.intercept()) {
      throw new InvalidInputException(family + " has no intercept: one would change nothing");
    }
  }

  private static void checkGroups(PenaltySpec penalty, boolean streamed, List<String> warnings) {
    if (penalty.l1() == 0) {
      warnings.add("withGroups has no effect without withL1, because it changes only that term");
    } else if (streamed) {
      throw new InvalidInputException(
          "withGroups cannot go with rows that stream, because it copies its groups' columns from memory");
    } else if (penalty.hasBounds()) {
      throw new InvalidInputException(
          "withGroups cannot go with "
              + nonsmoothSetting(penalty.withStrengths(0, 0))
              + ", because a group's coefficients move together");
    }
  }

  /** A setting that makes the objective not smooth, if there is one. */
  private static @Nullable String nonsmoothSetting(PenaltySpec penalty) {
    if (penalty.l1() > 0 || penalty.nonNegative()) {
      return penalty.l1() > 0 ? "withL1" : "withNonNegative";
    } else if (penalty.hasBounds()) {
      return penalty.lower().isEmpty() ? "withUpperBound" : "withLowerBound";
    }
    return null;
  }

  private static void refuseIncremental(boolean refused, @Nullable String other, String reason) {
    if (refused) {
      throw new InvalidInputException(
          "withMethod(INCREMENTAL) cannot go with "
              + other
              + ", because "
              + reason
              + "; use the default method");
    }
  }

  /** For work that equals so many single {@code fits}. */
  public static FitPlan of(GlmTask task, SolverSettings settings, double fits) {
    if (settings.method() == Method.INCREMENTAL) {
      return new FitPlan(Solver.INCREMENTAL, Fallback.NONE);
    }
    Solver solver = Solver.inAllColumns(task.penalty());
    Solver inSpan = solver == Solver.SMOOTH ? Solver.SPAN : Solver.BOUNDED_SPAN;
    return new FitPlan(
        RowSpan.pays(task, fits) ? inSpan : solver,
        // A set number of steps are all of the first method.
        settings.cycles() > 0 ? Fallback.NONE : Fallback.of(task));
  }

  /**
   * Whether its method saves all of its state, and so resumes to the same bits. The others save
   * their point, and resume to the same optimum.
   */
  boolean savesWholeState() {
    return solver == Solver.INCREMENTAL || solver == Solver.SMOOTH || solver == Solver.SPAN;
  }

  /**
   * A fit that had left the span, or began in a release without one, goes on in all its columns.
   */
  FitPlan resuming(@Nullable Checkpoint checkpoint, GlmTask task) {
    boolean allColumns =
        checkpoint != null && checkpoint.savedDimension() == task.model().dimension();
    return solver == Solver.SPAN && allColumns ? new FitPlan(Solver.SMOOTH, fallback) : this;
  }

  PenaltySolver open(GlmObjective objective, Rank rank, double[] point, boolean warm) {
    PenaltySolver first = solver.open(objective, rank, point, warm);
    return switch (fallback) {
      case NONE -> first;
      case MULTIPLIERS -> new HingeMultipliers(first, objective, rank, point);
      case BARRIER -> new BarrierSolver(first, objective, rank, point);
    };
  }
}
