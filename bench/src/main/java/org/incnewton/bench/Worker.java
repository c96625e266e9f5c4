package org.incnewton.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.incnewton.BackendChoice;
import org.incnewton.IncrementalNewton;

/** The process that holds one Java contender. It speaks the protocol of harness/worker.py. */
public final class Worker {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Worker() {}

  /** Takes the contender's name, the workload's folder, the threads and the back end. */
  public static void main(String[] arguments) throws IOException {
    StoredProblem problem = new StoredProblem(Path.of(arguments[1]));
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withThreads(Integer.parseInt(arguments[2]))
            .withBackend(BackendChoice.valueOf(arguments[3].toUpperCase(Locale.ROOT)));
    Contender contender =
        arguments[0].equals("incnewton")
            ? Contender.incnewton(problem, solver)
            : new LiblinearJava(problem);
    // Drops what reading left behind, which is no part of the peak memory of a fit.
    System.gc();
    BufferedReader requests =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      System.out.println(reply(contender, JSON.readTree(line)));
    }
  }

  static ObjectNode reply(Contender contender, JsonNode request) throws IOException {
    ObjectNode reply = JSON.createObjectNode();
    if (request.has("setup")) {
      return reply;
    }
    double tolerance = request.required("tolerance").asDouble();
    long start = System.nanoTime();
    Contender.Answer answer = contender.fit(tolerance);
    reply.put("seconds", (System.nanoTime() - start) / 1e9).put("passes", answer.passes());
    double[] numbers = answer.numbers().get();
    ByteBuffer bytes = ByteBuffer.allocate(numbers.length * Double.BYTES);
    bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(numbers);
    Files.write(Path.of(request.required("output").asText()), bytes.array());
    return reply;
  }
}
