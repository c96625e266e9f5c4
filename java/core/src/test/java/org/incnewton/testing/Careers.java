package org.incnewton.testing;

import java.util.SplittableRandom;

/** Seeded workers who move between firms over the years: a code of each for every row. */
public record Careers(int[] worker, int[] firm, int[] year, int workers, int firms, int years) {
  /**
   * Draws the careers.
   *
   * @param moving the share of the workers who move in a year
   * @param reach how far along the list of firms a worker may move; a short one makes a long chain
   */
  public static Careers of(int workers, int firms, int years, double moving, int reach, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int rows = workers * years;
    Careers all = new Careers(new int[rows], new int[rows], new int[rows], workers, firms, years);
    for (int row = 0, firm = 0; row < rows; row++) {
      if (row % years == 0) {
        firm = row / years % firms;
      } else if (random.nextDouble() < moving) {
        firm = Math.floorMod(firm + random.nextInt(-reach, reach + 1), firms);
      }
      all.worker[row] = row / years;
      all.firm[row] = firm;
      all.year[row] = row % years;
    }
    return all;
  }

  public int rows() {
    return worker.length;
  }
}
