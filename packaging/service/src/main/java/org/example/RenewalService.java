package org.example;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.incnewton.IncrementalNewton;
import org.incnewton.io.DataReader;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.Predictor;
import org.incnewton.io.SavedModel;
import org.incnewton.io.Table;

/**
 * Loads a table of renewals into H2, trains from a query, and serves its rows from eight threads.
 * Each thread prints the negative log-likelihood of its answers.
 */
public final class RenewalService {
  private static final int THREADS = 8;
  private static final int ROUNDS = 200;
  private static final String QUERY =
      "select years, price, complaints, plan, renewed from renewals";

  private record Request(Map<String, Object> fields, boolean renewed) {}

  private RenewalService() {}

  public static void main(String[] arguments) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    try (Connection database = DriverManager.getConnection("jdbc:h2:mem:;DATABASE_TO_LOWER=TRUE");
        Statement statement = database.createStatement()) {
      load(statement, arguments[0]);
      Path file = Path.of("renewals.json");
      train(statement, pool).write(file);

      Predictor predictor = Predictor.of(SavedModel.read(file));
      List<Request> requests = requests(statement);
      Callable<Double> client = () -> serve(predictor, requests);
      for (Future<Double> loss : pool.invokeAll(Collections.nCopies(THREADS, client))) {
        System.out.println("served at " + loss.get());
      }
    } finally {
      pool.shutdown();
    }
  }

  /** One plan is renamed NA, which in a database is a text like any other. */
  private static void load(Statement statement, String csv) throws SQLException {
    statement.execute(
        "create table renewals (renewed boolean, years double, price decimal(9, 2), complaints int,"
            + " plan varchar(9)) as select * from csvread('"
            + csv.replace("'", "''")
            + "')");
    statement.execute("update renewals set plan = 'NA' where plan = 'pro'");
  }

  private static SavedModel train(Statement statement, ExecutorService pool) throws SQLException {
    try (ResultSet rows = statement.executeQuery(QUERY)) {
      return ModelFitter.create()
          .withReader(DataReader.create().withTarget("renewed"))
          .withSettings(glm -> glm.withSolver(IncrementalNewton.create().withExecutor(pool)))
          .fit(Table.of(rows))
          .saved();
    }
  }

  private static List<Request> requests(Statement statement) throws SQLException {
    List<Request> requests = new ArrayList<>();
    try (ResultSet rows = statement.executeQuery(QUERY)) {
      while (rows.next()) {
        Map<String, Object> fields =
            Map.of(
                "years", rows.getObject(1),
                "price", rows.getObject(2),
                "complaints", rows.getObject(3),
                "plan", rows.getObject(4));
        requests.add(new Request(fields, rows.getBoolean(5)));
      }
    }
    return requests;
  }

  private static double serve(Predictor predictor, List<Request> requests) {
    double loss = 0;
    for (int round = 0; round < ROUNDS; round++) {
      for (Request request : requests) {
        double[] chances = predictor.predict(request.fields()).probabilities();
        loss -= Math.log(chances[request.renewed() ? 1 : 0]);
      }
    }
    return loss / ROUNDS;
  }
}
