import java.util.Locale;
import java.util.Random;

/**
 * Prints the made-up tables of docs/minimize.md: {@code java examples/GenerateSums.java games}
 * prints synthetic-games.csv, and {@code ranges} and {@code guess} the other two.
 */
public final class GenerateSums {
  private static final String[] PLAYERS = {"Ash", "Birch", "Cedar", "Elm", "Hazel", "Oak"};
  private static final int SENSORS = 12;

  private GenerateSums() {}

  public static void main(String[] arguments) {
    Random random = new Random(1);
    if (arguments.length == 0 || arguments[0].equals("games")) {
      games(random);
      return;
    }
    double[] x = random.doubles(SENSORS, 0, 100).toArray();
    double[] y = random.doubles(SENSORS, 0, 100).toArray();
    x[0] = y[0] = y[1] = 0;
    if (arguments[0].equals("ranges")) {
      ranges(x, y, random);
      return;
    }
    System.out.print("sensor,x,y\n");
    for (int i = 0; i < SENSORS; i++) {
      System.out.print(
          i + "," + 20 * Math.round(x[i] / 20) + "," + 20 * Math.round(y[i] / 20) + "\n");
    }
  }

  /** Each player is 0.4 more skilled than the one before. */
  private static void games(Random random) {
    System.out.print("winner,loser\n");
    for (int game = 0; game < 200; game++) {
      int one = random.nextInt(PLAYERS.length);
      int other = (one + 1 + random.nextInt(PLAYERS.length - 1)) % PLAYERS.length;
      boolean won = random.nextDouble() < 1 / (1 + StrictMath.exp(0.4 * (other - one)));
      System.out.print(PLAYERS[won ? one : other] + "," + PLAYERS[won ? other : one] + "\n");
    }
  }

  private static void ranges(double[] x, double[] y, Random random) {
    System.out.print("i,j,distance\n");
    for (int i = 0; i < SENSORS; i++) {
      for (int j = i + 1; j < SENSORS; j++) {
        double distance = StrictMath.hypot(x[i] - x[j], y[i] - y[j]) + 0.3 * random.nextGaussian();
        System.out.printf(Locale.ROOT, "%d,%d,%.2f\n", i, j, distance);
      }
    }
  }
}
