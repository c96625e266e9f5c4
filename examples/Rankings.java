import java.util.List;
import org.incnewton.Columns;
import org.incnewton.FormulaSum;
import org.incnewton.SumFit;

/** Ranks three players from who beat whom, by a sum that is written as a formula. */
public final class Rankings {
  private Rankings() {}

  public static void main(String[] arguments) {
    Columns games =
        Columns.create()
            .withLevels("winner", List.of("Ash", "Ash", "Elm", "Elm", "Elm", "Oak"))
            .withLevels("loser", List.of("Elm", "Elm", "Ash", "Oak", "Oak", "Elm"));
    SumFit fit =
        FormulaSum.create()
            .plus(games, "log1pexp(skill[loser] - skill[winner])")
            .withFixed("skill[Oak]")
            .minimize();
    double odds = Math.exp(fit.value("skill", "Ash"));

    // Prints: converged: Ash beats Oak 4.0 times to 1
    System.out.printf("%s: Ash beats Oak %.1f times to 1%n", fit.status(), odds);
  }
}
