import java.util.Locale;
import java.util.Random;

/**
 * Prints synthetic-renewals.csv, a table of made-up subscriptions: {@code java
 * examples/GenerateRenewals.java}. A fit should come close to the coefficients used here.
 */
public final class GenerateRenewals {
  private static final String[] PLANS = {"basic", "plus", "pro"};
  private static final double[] PLAN_PRICES = {15, 30, 50};
  private static final double[] PLAN_EFFECTS = {0, 0.8, 1.5};

  private GenerateRenewals() {}

  public static void main(String[] arguments) {
    Random random = new Random(1);
    System.out.print("renewed,years,price,complaints,plan\n");
    for (int row = 0; row < 500; row++) {
      int plan = random.nextInt(PLANS.length);
      double years = (1 + random.nextInt(80)) / 10.0;
      double price = PLAN_PRICES[plan] + random.nextInt(2000) / 100.0;
      int complaints = random.nextInt(1 + random.nextInt(5));
      double logOdds = 1 + 0.3 * years - 0.05 * price - 0.6 * complaints + PLAN_EFFECTS[plan];
      String renewed = random.nextDouble() < 1 / (1 + StrictMath.exp(-logOdds)) ? "yes" : "no";
      System.out.printf(
          Locale.ROOT, "%s,%.1f,%.2f,%d,%s\n", renewed, years, price, complaints, PLANS[plan]);
    }
  }
}
