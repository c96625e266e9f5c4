package org.incnewton.cli.devices;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.Devices;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code incnewton devices}. */
@Command(description = "List each back end, and why it is or is not usable.")
public final class DevicesCommand implements Subcommand {
  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public int run(Terminal terminal) throws IOException {
    Results results = new Results();
    List<Object> backends = new ArrayList<>();
    for (Devices.Availability report : Devices.list()) {
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("name", report.name());
      entry.put("usable", report.usable());
      entry.put("detail", report.detail());
      backends.add(entry);
      results.fact(
          report.name(), (report.usable() ? "usable: " : "not usable: ") + report.detail());
    }
    if (json) {
      results.field("backends", backends).printJson(terminal);
    } else {
      results.printText(terminal);
    }
    return ExitStatus.DONE;
  }
}
