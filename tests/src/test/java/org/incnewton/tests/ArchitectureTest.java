package org.incnewton.tests;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.stream.Stream;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Backend;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The direction of dependencies, as docs/architecture.md gives it. */
class ArchitectureTest {
  private static final String API = "org.incnewton";
  private static final String INTERNAL = "org.incnewton.internal";
  private static final JavaClasses CORE = modules("core");
  private static final JavaClasses ALL = modules("core", "cuda", "io", "cli");

  private static JavaClasses modules(String... names) {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    return new ClassFileImporter()
        .importPaths(
            Stream.of(names)
                .map(name -> Shared.root().resolve("java/" + name + "/target/classes"))
                .toList());
  }

  @Test
  void coreNeedsOnlyTheJdk() {
    classes()
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(API, INTERNAL + "..", "java..", "jdk..", "com.sun.management")
        .check(CORE);
  }

  /** A package, and the packages below {@code internal} that it may use beside linalg. */
  @ParameterizedTest
  @CsvSource({
    "data,",
    "special,",
    "formula, special",
    "vector,",
    "spi, vector data formula",
    "link, special",
    "survival, vector data spi",
    "family, survival special vector data formula link spi",
    "penalty, vector data",
    "linalg, vector data spi cpu.kernel cpu.task",
    "cpu, vector data formula spi",
    "selfcheck, vector data formula spi family cpu",
    "cuda, vector data formula spi family link cpu selfcheck",
    "rows, survival vector data spi family cpu categories",
    "checkpoint, data spi rows",
    "solve, vector spi penalty checkpoint",
    "minimize, vector data spi cpu solve",
    "tables, data formula spi solve minimize",
    "sum, minimize vector data spi cpu.task solve",
    "search, vector data formula spi",
    "curve, vector data formula spi solve search",
    "categories, vector data spi link family cpu",
    "glm, vector data spi link family penalty cpu categories rows solve",
    "hessian, vector data spi family penalty cpu categories rows checkpoint solve glm",
    "columns, vector data spi cpu rows solve glm",
    "lasso, vector data spi family penalty cpu rows solve glm columns hessian proof",
    "groups, vector data spi family penalty linalg rows solve glm columns proof",
    "proof, vector data spi family penalty cpu rows solve glm",
    "separation, vector data spi family penalty rows solve glm",
    "span, vector data spi penalty cpu rows glm",
    "fit, vector data spi link family penalty cpu rows checkpoint solve glm hessian lasso groups span"
        + " proof separation",
    "leverage, vector data spi family penalty cpu rows glm hessian span",
    "path, leverage vector data spi family penalty rows checkpoint solve glm span fit",
    "stats, special vector data spi link family penalty cpu categories rows solve glm hessian fit"
        + " span",
    "targets, leverage span leverage vector data spi link family penalty cpu rows solve glm proof span fit path",
    "online, vector data spi family penalty cpu rows solve glm hessian stats"
  })
  void dependenciesRunOneWay(String name, String used) {
    String[] allowed =
        Stream.of((name + " linalg " + (used == null ? "" : used)).split(" "))
            .map(one -> INTERNAL + "." + one + "..")
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage(INTERNAL + "." + name + "..")
        .should()
        .dependOnClassesThat(
            resideInAPackage(API + ".*..")
                .and(not(resideInAPackage(INTERNAL)))
                .and(not(resideInAnyPackage(allowed))))
        .check(ALL);
  }

  /** The API is left out: it calls the internals, which use its types. */
  @Test
  void internalPackagesHaveNoCycle() {
    slices()
        .matching("org.incnewton.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(alwaysTrue(), equivalentTo(Nullable.class))
        .check(ALL.that(resideInAPackage(INTERNAL + "..")));
  }

  @Test
  void aMethodNeverKnowsItsDevice() {
    noClasses()
        .that()
        .resideInAPackage(INTERNAL + ".solve")
        .should()
        .dependOnClassesThat(equivalentTo(Backend.class).or(equivalentTo(Backends.class)))
        .check(CORE);
  }

  @ParameterizedTest
  @CsvSource({
    "jcuda.., org.incnewton.internal.cuda..",
    "org.incnewton.internal.cuda.., org.incnewton.internal.cuda..",
    "jdk.incubator.vector, org.incnewton.internal.cpu.kernel",
    "picocli.., org.incnewton.cli..",
    "org.incnewton.cli.., org.incnewton.cli..",
    "org.apache.spark.., org.incnewton.spark..",
    "org.incnewton.spark.., org.incnewton.spark.."
  })
  void onlyOnePackageUses(String used, String user) {
    noClasses()
        .that()
        .resideOutsideOfPackage(user)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(used)
        .check(ALL);
  }

  @Test
  void theCommandUsesOnlyWhatAnyProgramMay() {
    noClasses()
        .that()
        .resideInAPackage(API + ".cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(API + "..internal..")
        .check(ALL);
  }

  @Test
  void theCommandsPackagesHaveNoCycle() {
    slices().matching(API + ".cli.(*)").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void theReadersPackagesHaveNoCycle() {
    slices().matching(API + ".io.(**)").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void filesKnowNothingOfSolvers() {
    noClasses()
        .that()
        .resideInAPackage(API + ".io..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(INTERNAL + ".solve", INTERNAL + ".glm", INTERNAL + ".cpu..")
        .check(ALL);
  }
}
