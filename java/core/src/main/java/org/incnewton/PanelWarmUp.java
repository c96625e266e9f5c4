package org.incnewton;

/**
 * Fits a small made-up panel, so that the JIT has compiled its loops before a large one arrives.
 */
final class PanelWarmUp {
  private static final int ROWS = 8000;
  private static final int WORKERS = 800;
  private static final int FIRMS = 400;
  private static final int ROUNDS = 4;

  private PanelWarmUp() {}

  static void run(Family family) {
    double[][] numbers = new double[2][ROWS];
    int[][] codes = new int[2][ROWS];
    double[] labels = new double[ROWS];
    for (int row = 0; row < ROWS; row++) {
      numbers[0][row] = row % 7;
      numbers[1][row] = row % 11;
      codes[0][row] = row / (ROWS / WORKERS);
      codes[1][row] = Math.floorMod(row / 4 * (row / 4 * 31 + 7) / 13, FIRMS);
      labels[row] = 1 + row % 2;
    }
    Dataset data =
        Dataset.coded(numbers, codes, new int[] {WORKERS, FIRMS}, labels).withAbsorbed(2);
    Glm glm =
        Glm.of(family)
            .withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU).withThreads(1));
    try {
      for (int round = 0; round < ROUNDS; round++) {
        Inference.clustered(codes[1]).table(glm.fit(data), data);
      }
    } catch (InvalidInputException ignored) {
      // The real fit will refuse this family too, and say why.
    }
  }
}
