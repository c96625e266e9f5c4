package org.incnewton.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.incnewton.ClassWeights;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Groups;
import org.incnewton.InvalidInputException;
import org.incnewton.Link;
import org.incnewton.PenaltyPath;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.model.ClassFactors;
import org.incnewton.io.internal.model.LabelCensus;
import org.incnewton.io.internal.model.StartingModel;

/**
 * Fits a file or a {@link Table} just as the command's {@code fit} does. It is immutable.
 *
 * <pre>{@code
 * FittedModel fitted =
 *     ModelFitter.create()
 *         .withReader(DataReader.create().withTarget("renewed"))
 *         .withSettings(glm -> glm.withL2(1))
 *         .fit(Path.of("policies.csv"));
 * Prediction row = fitted.saved().predict(Map.of("age", 41, "region", "north"));
 * }</pre>
 *
 * <p>It infers the family where the target makes it plain. A fit with no penalty drops each
 * category's first level, as R does, and a penalised one keeps all that it penalises, whatever the
 * reader's {@link ReferenceLevels}. Rows that do not fit in memory are streamed.
 */
public final class ModelFitter {
  /** The rest is for parsing, and for the fit's own vectors and matrices. */
  private static final double SHARE_OF_HEAP = 0.6;

  private final Choices choices;

  /** Written only by {@link #with}, before a fitter's final field publishes them. */
  private static final class Choices {
    DataReader reader = DataReader.create();
    UnaryOperator<Glm> settings = UnaryOperator.identity();
    @Nullable Family family;
    @Nullable Link link;
    @Nullable Boolean updatable;
    @Nullable Function<Schema, ClassWeights> classWeights;
    Search search = new Search();
    @Nullable SavedModel start;
    @Nullable Grouping groups;
    long mostBytes = (long) (SHARE_OF_HEAP * Runtime.getRuntime().maxMemory());

    Choices copy() {
      Choices copy = new Choices();
      copy.reader = reader;
      copy.settings = settings;
      copy.family = family;
      copy.link = link;
      copy.updatable = updatable;
      copy.classWeights = classWeights;
      copy.search = search;
      copy.start = start;
      copy.groups = groups;
      copy.mostBytes = mostBytes;
      return copy;
    }
  }

  /** Groups that are known only once the columns are. */
  private interface Grouping {
    Groups of(Schema schema, DataReader reader) throws IOException;
  }

  private ModelFitter(Choices choices) {
    this.choices = choices;
  }

  public static ModelFitter create() {
    return new ModelFitter(new Choices());
  }

  private ModelFitter with(Consumer<Choices> change) {
    Choices draft = choices.copy();
    change.accept(draft);
    return new ModelFitter(draft);
  }

  /** Which columns are used, and how they are read. */
  public ModelFitter withReader(DataReader reader) {
    return with(draft -> draft.reader = Objects.requireNonNull(reader));
  }

  /** Inferred from the target unless set. */
  public ModelFitter withFamily(Family family) {
    return with(draft -> draft.family = Objects.requireNonNull(family));
  }

  /** The link of the family, whether that is given or inferred. */
  public ModelFitter withLink(Link link) {
    return with(draft -> draft.link = Objects.requireNonNull(link));
  }

  /**
   * Penalties, bounds, the solver and all else that a {@link Glm} takes, such as {@code glm ->
   * glm.withL2(1)}. The function may be called more than once. It is applied to the result of any
   * earlier one, so that settings add up and the last word on each counts.
   */
  public ModelFitter withSettings(UnaryOperator<Glm> settings) {
    Objects.requireNonNull(settings);
    UnaryOperator<Glm> earlier = choices.settings;
    return with(draft -> draft.settings = glm -> settings.apply(earlier.apply(glm)));
  }

  /**
   * Multiplies the weights of each class's rows, as {@link ClassWeights#balanced} does. The model
   * cannot then be updated.
   */
  public ModelFitter withClassWeights(ClassWeights weights) {
    Objects.requireNonNull(weights);
    return with(draft -> draft.classWeights = schema -> weights);
  }

  /**
   * The same, with a factor for each class as the data writes it, such as {@code yes}. A class that
   * is not named has 1.
   *
   * @throws InvalidInputException if a factor is negative or not finite
   */
  public ModelFitter withClassWeights(Map<String, ? extends Number> factorsByClass) {
    Map<String, Double> factors = new LinkedHashMap<>();
    factorsByClass.forEach(
        (name, factor) ->
            factors.put(name, Checks.notNegative("a class weight", factor.doubleValue())));
    return with(draft -> draft.classWeights = schema -> ClassFactors.named(factors, schema));
  }

  /**
   * Makes the L1 term a group lasso in which the columns of each term are a group, such as a
   * category's levels or a spline's basis. See {@link Glm#withGroups}.
   */
  public ModelFitter withGroupedTerms() {
    return with(draft -> draft.groups = (schema, reader) -> Groups.named(schema.columnTerms()));
  }

  /**
   * The same with the groups that a text file names: a line for each of the model's columns, in the
   * order of {@link Encoding#columnNames}. Columns with the same line are a group.
   */
  public ModelFitter withGroups(Path file) {
    Objects.requireNonNull(file);
    return with(
        draft ->
            draft.groups =
                (schema, reader) ->
                    Groups.named(reader.lines(file, schema.columnNames().size(), "group label")));
  }

  /**
   * Chooses the penalty by cross-validation; see {@link PenaltyPath}.
   *
   * @throws InvalidInputException if they are fewer than 2
   */
  public ModelFitter withFolds(int folds) {
    return searching(search -> search.folds = Checks.atLeast("the number of folds", folds, 2));
  }

  /**
   * Chooses the penalty by leaving out each row; see {@link PenaltyPath#leaveOneOut(Dataset)}. The
   * rows are held in memory.
   */
  public ModelFitter withLeaveOneOut() {
    return searching(search -> search.leavesOneOut = true);
  }

  /**
   * Keeps each level of a table's column within one of those folds. The column is a feature only
   * where another setting names it. For a matrix or LIBSVM text, this is the path of a text file
   * with a line for each row.
   */
  public ModelFitter withFoldsBy(String column) {
    return searching(search -> search.foldsBy = Objects.requireNonNull(column));
  }

  /**
   * Chooses the penalty by its score on other rows, which are held in memory and never fitted; see
   * {@link PenaltyPath#validate}. Class weights do not apply to them.
   *
   * @param reader says how they were saved, and where a matrix's labels are
   */
  public ModelFitter withValidation(DataSource rows, DataReader reader) {
    Search.Validation validation =
        new Search.Validation(Objects.requireNonNull(rows), Objects.requireNonNull(reader));
    return searching(search -> search.validation = validation);
  }

  /**
   * The penalties, the score and the rule of any search, such as {@code path ->
   * path.withMultiples(100, 10, 1).withScore(Metric.ACCURACY)}.
   */
  public ModelFitter withSearch(UnaryOperator<PenaltyPath> settings) {
    return searching(search -> search.settings = Objects.requireNonNull(settings));
  }

  private ModelFitter searching(Consumer<Search> change) {
    return with(draft -> draft.search = draft.search.with(change));
  }

  /**
   * Starts from an earlier model with the same link, whose columns, levels and classes are matched
   * by name. Those that are new start at 0. The optimum is the same, but may take fewer passes.
   */
  public ModelFitter withStart(SavedModel model) {
    return with(draft -> draft.start = Objects.requireNonNull(model));
  }

  /**
   * Whether the saved model keeps what an update needs. Unless set it does where that is possible,
   * up to 1,000 coefficients.
   */
  public ModelFitter withUpdatable(boolean updatable) {
    return with(draft -> draft.updatable = updatable);
  }

  /**
   * Rows that need more memory than this are streamed: 60% of the heap unless set. With 0 they
   * always are, and with {@link Long#MAX_VALUE} never.
   */
  public ModelFitter withMostBytes(long bytes) {
    return with(draft -> draft.mostBytes = bytes);
  }

  /**
   * {@link #fit(DataSource)} for a file.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   * @throws org.incnewton.DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public FittedModel fit(Path file) throws IOException {
    return fit(DataSource.of(file));
  }

  /**
   * The same for a table in memory, which is never streamed.
   *
   * @throws InvalidInputException if the data does not suit the model, or the settings cannot
   *     combine
   * @throws org.incnewton.DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public FittedModel fit(Table table) {
    try {
      return withMostBytes(Long.MAX_VALUE).fit(DataSource.of(table));
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  /**
   * Reads and fits. A fit that does not converge throws nothing: see {@link GlmFit#status}.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   * @throws org.incnewton.DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public FittedModel fit(DataSource source) throws IOException {
    try (PreparedFit prepared = prepare(source)) {
      if (!prepared.data().encoding().targets().isEmpty()) {
        return new FittedModel(prepared, prepared.fitTargets());
      }
      Glm glm = prepared.glm();
      CrossValidation search = prepared.search().orElse(null);
      GlmFit fit = search == null ? prepared.data().use(glm::fit, glm::fit) : search.fit();
      return new FittedModel(prepared, fit, search);
    }
  }

  /**
   * The first half of {@link #fit}: reads the rows and settles the model, for a caller that wants
   * more of them than one fit, such as a path or standard errors. Close the result.
   *
   * @throws InvalidInputException if the data is malformed, or does not suit the settings
   * @throws IOException if it cannot be read
   */
  public PreparedFit prepare(DataSource source) throws IOException {
    choices.search.check();
    return withReader(choices.reader.withFoldsBy(choices.search.foldsBy))
        .withSurvivalSettled()
        .read(source);
  }

  /** Events imply the cox family, and that family implies that a matrix's labels hold events. */
  private ModelFitter withSurvivalSettled() {
    Family family =
        choices.family == null && choices.reader.readsEvents() ? Family.cox() : choices.family;
    if (family == null || !(family.takesEvents() || choices.reader.readsEvents())) {
      return this;
    }
    DataReader reader = choices.reader.withEventLabels(true);
    if (!family.takesEvents()) {
      throw new InvalidInputException(
          "withEvent and Surv() go with withFamily(cox), and not with " + family.name());
    } else if (!reader.readsEvents()) {
      throw new InvalidInputException(
          "the cox family needs events: give withEvent, or Surv(time, event) in withFormula, or for a matrix two columns in withLabels");
    } else if (Boolean.TRUE.equals(choices.updatable)) {
      throw new InvalidInputException(
          "withUpdatable cannot go with the cox family: each new row changes the loss of the earlier ones");
    } else if (reader.absorbs()) {
      throw new InvalidInputException(
          "withAbsorbed cannot go with the cox family: make strata() of such categories");
    }
    return withFamily(family).withReader(reader).withUpdatable(false);
  }

  private PreparedFit read(DataSource source) throws IOException {
    Glm asked = glm(choices.family == null ? Family.gaussian() : linked(choices.family));
    // Until the columns are known, any groups stand in for the checks.
    asked = choices.groups == null ? asked : asked.withGroups(Groups.outputs());
    if (choices.family != null) {
      check(asked);
    }
    if (choices.classWeights != null && Boolean.TRUE.equals(choices.updatable)) {
      throw new InvalidInputException("withUpdatable cannot go with withClassWeights");
    }
    boolean penalised = asked.l1() > 0 || asked.l2() > 0 || choices.search.isWanted();
    boolean numericTarget = choices.family != null && !choices.family.classifies();
    StreamedData data =
        choices.reader.suiting(asked, penalised, numericTarget).stream(source, mostBytes(asked));
    try {
      Glm glm = glm(linked(family(data, source.name())));
      if (data.encoding().schema instanceof FormulaSchema formula && !formula.intercept()) {
        glm = glm.withIntercept(false);
      }
      if (choices.groups != null) {
        glm = glm.withGroups(choices.groups.of(data.encoding().schema, choices.reader));
      }
      check(glm);
      if (choices.start != null) {
        glm =
            glm.withStart(
                StartingModel.of(
                    choices.start.model(),
                    choices.start.encoding().schema,
                    data.encoding().schema,
                    glm.family()));
      }
      if (!data.encoding().targets().isEmpty()) {
        ManyTargets.refuse(
            choices.classWeights != null, "withClassWeights", "they share the rows' weights");
        ManyTargets.refuse(
            Boolean.TRUE.equals(choices.updatable),
            "withUpdatable",
            "each would need a Hessian of its own");
        return new PreparedFit(data, glm, choices.search.prepareTargets(glm, data, choices.reader));
      }
      ClassFactors factors =
          choices.classWeights == null
              ? null
              : ClassFactors.of(
                  choices.classWeights.apply(data.encoding().schema), data.stored, glm.family());
      PreparedFit prepared =
          new PreparedFit(
              new StreamedData(choices.search.withoutGroups(data.stored)),
              glm,
              choices.updatable,
              factors,
              choices.search.isWanted() ? choices.search.prepare(glm, data, choices.reader) : null);
      checkClasses(prepared.data(), glm, source.name());
      return prepared;
    } catch (IOException | RuntimeException failure) {
      data.close();
      throw failure;
    }
  }

  /**
   * Some settings need all the rows in memory, so rows do not stream merely because they are many.
   */
  private long mostBytes(Glm glm) {
    Optional<String> setting =
        choices.search.leavesOneOut ? Optional.of("withLeaveOneOut") : choices.reader.needsMemory();
    if (setting.isPresent() && choices.mostBytes == 0) {
      throw new InvalidInputException(
          setting.get() + " cannot go with withMostBytes(0): it needs all the rows in memory");
    }
    if (glm.groups().isPresent() && glm.l1() > 0 && choices.mostBytes == 0) {
      throw new InvalidInputException(
          "withGroups cannot go with withMostBytes(0): it needs all the rows in memory");
    }
    boolean resident = glm.estimatesParameter() || (glm.groups().isPresent() && glm.l1() > 0);
    return setting.isPresent() || (resident && choices.mostBytes > 0)
        ? Long.MAX_VALUE
        : choices.mostBytes;
  }

  /** Only here do the classes have the names that the file gives them. */
  private void checkClasses(StreamedData data, Glm glm, String source) {
    Schema schema = data.encoding().schema;
    boolean weighted =
        FormulaSchema.tableOf(schema).filter(table -> table.roles().weights() != null).isPresent();
    boolean folded = choices.search.folds > 0 && glm.hasIntercept();
    if (glm.family().classifies() && (weighted || folded || choices.classWeights != null)) {
      LabelCensus census = new LabelCensus(schema, source);
      data.forEachBlock(block -> census.addClasses(block.dataset()));
      census.checkClasses(folded, choices.reader.notes());
    }
  }

  private void check(Glm glm) {
    if (choices.classWeights != null) {
      ClassFactors.requireClasses(glm.family());
    }
    if (choices.search.isWanted()) {
      choices.search.path(glm).check();
    } else {
      glm.check();
    }
  }

  private Glm glm(Family family) {
    return choices.settings.apply(Glm.of(family));
  }

  private Family linked(Family family) {
    return choices.link == null ? family : family.withLink(choices.link);
  }

  private Family family(StreamedData data, String source) {
    LabelCensus census = new LabelCensus(data.encoding().schema, source);
    if (choices.family != null) {
      return census.checked(choices.family);
    }
    if (data.encoding().targets().isEmpty()) {
      data.forEachBlock(block -> census.add(block.dataset()));
    } else {
      ManyTargets.count(ManyTargets.rowsOf(data), census);
    }
    return census.inferred(choices.reader::warn);
  }
}
