import java.util.Locale;
import java.util.Random;

/**
 * Prints synthetic-wages.csv, a panel of made-up workers and firms: {@code java
 * examples/GenerateWages.java}. An hour of training adds 0.01 to the log wage, but abler workers
 * also train more, so a fit without their effects overstates it.
 */
public final class GenerateWages {
  private static final int WORKERS = 150;
  private static final int FIRMS = 40;

  private GenerateWages() {}

  public static void main(String[] arguments) {
    Random random = new Random(1);
    double[] premiums = random.doubles(FIRMS, -0.3, 0.3).toArray();
    System.out.print("wage,training,worker,firm,year\n");
    for (int worker = 1; worker <= WORKERS; worker++) {
      double ability = random.nextDouble();
      int firm = random.nextInt(FIRMS);
      for (int year = 2018 + random.nextInt(6); year <= 2023; year++) {
        firm = random.nextInt(4) == 0 ? random.nextInt(FIRMS) : firm;
        int training = (int) (20 * ability) + random.nextInt(20);
        double effects = 2.5 + 0.6 * ability + premiums[firm] + 0.02 * (year - 2018);
        double wage = StrictMath.exp(effects + 0.01 * training + 0.05 * random.nextGaussian());
        System.out.printf(Locale.ROOT, "%.2f,%d,w%d,f%d,%d\n", wage, training, worker, firm, year);
      }
    }
  }
}
