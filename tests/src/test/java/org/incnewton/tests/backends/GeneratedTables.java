package org.incnewton.tests.backends;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.Columns;
import org.incnewton.Dataset;
import org.incnewton.FormulaSum;

/** Seeded problems in the shapes of the benchmark's genotypes, panel-counts and history. */
final class GeneratedTables {
  private static final int RUN = 50;
  private static final int TELLING_COLUMNS = 30;
  private static final double MOVING = 0.08;

  private GeneratedTables() {}

  /** Counts from 0 to 2 that are correlated in runs of columns, and a gaussian label. */
  static Dataset genotypes(int rows, int columns) {
    SplittableRandom random = new SplittableRandom(1);
    double[][] features = new double[rows][columns];
    double[] labels = new double[rows];
    for (int i = 0; i < rows; i++) {
      double latent = 0;
      for (int j = 0; j < columns; j++) {
        double noise = random.nextGaussian();
        latent = j % RUN == 0 ? noise : 0.8 * latent + 0.6 * noise;
        features[i][j] = latent < 0 ? 0 : latent < 1 ? 1 : 2;
        labels[i] += j % (columns / TELLING_COLUMNS + 1) == 0 ? features[i][j] : 0;
      }
      labels[i] += 3 * random.nextGaussian();
    }
    return Dataset.dense(features, labels);
  }

  /** Poisson counts for workers who sometimes move between firms. Both categories are absorbed. */
  static Dataset panel(int workers, int firms, int years) {
    SplittableRandom random = new SplittableRandom(1);
    double[] abilities = random.doubles(workers, -0.5, 0.5).toArray();
    double[] pays = random.doubles(firms, -0.5, 0.5).toArray();
    int rows = workers * years;
    int[] worker = IntStream.range(0, rows).map(i -> i / years).toArray();
    int[] firm = new int[rows];
    double[][] numbers = new double[2][rows];
    double[] counts = new double[rows];
    for (int i = 0; i < rows; i++) {
      firm[i] =
          i % years == 0 || random.nextDouble() < MOVING ? random.nextInt(firms) : firm[i - 1];
      double effects = abilities[worker[i]] + pays[firm[i]];
      numbers[0][i] = random.nextGaussian() + effects;
      numbers[1][i] = random.nextGaussian() + pays[firm[i]];
      counts[i] = poisson(1 + 0.3 * numbers[0][i] - 0.2 * numbers[1][i] + effects, random);
    }
    return Dataset.coded(numbers, new int[][] {worker, firm}, new int[] {workers, firms}, counts)
        .withAbsorbed(2);
  }

  /** Poisson goals, with an attack and a defence for each team and year that change slowly. */
  static FormulaSum history(int teams, int years, int games) {
    SplittableRandom random = new SplittableRandom(1);
    double[] strengths = random.doubles(teams, -0.5, 0.5).toArray();
    int[] home = random.ints(games, 0, teams).toArray();
    int[] away =
        Arrays.stream(home).map(team -> (team + random.nextInt(1, teams)) % teams).toArray();
    double[][] goals = new double[2][games];
    for (int i = 0; i < games; i++) {
      double lead = strengths[home[i]] - strengths[away[i]];
      goals[0][i] = poisson(0.4 + lead, random);
      goals[1][i] = poisson(0.1 - lead, random);
    }
    List<String> names = IntStream.range(0, teams).mapToObj(team -> "team " + team).toList();
    Columns played =
        Columns.create()
            .withLevels("home", home, names)
            .withLevels("away", away, names)
            .withNumbers("year", random.ints(games, 0, years).asDoubleStream().toArray())
            .withNumbers("scored", goals[0])
            .withNumbers("conceded", goals[1]);
    int links = teams * (years - 1);
    Columns linked =
        Columns.create()
            .withLevels("team", IntStream.range(0, links).map(i -> i % teams).toArray(), names)
            .withNumbers(
                "year", IntStream.range(0, links).map(i -> i / teams).asDoubleStream().toArray())
            .withNumbers(
                "next",
                IntStream.range(0, links).map(i -> i / teams + 1).asDoubleStream().toArray());
    return FormulaSum.create()
        .plus(
            played,
            "p = base + edge + attack[home, year] - defence[away, year];"
                + " q = base + attack[away, year] - defence[home, year];"
                + " exp(p) - scored*p + exp(q) - conceded*q")
        .plus(
            linked,
            "((attack[team, year] - attack[team, next])^2"
                + " + (defence[team, year] - defence[team, next])^2) / 0.02")
        .withL2(0.01);
  }

  static int poisson(double margin, SplittableRandom random) {
    int count = 0;
    for (double left = Math.exp(margin); (left -= random.nextExponential()) > 0; ) {
      count++;
    }
    return count;
  }
}
