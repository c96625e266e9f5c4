package org.incnewton.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.incnewton.cli.curve.CurveCommand;
import org.incnewton.cli.devices.DevicesCommand;
import org.incnewton.cli.export.ExportCommand;
import org.incnewton.cli.fit.FitCommand;
import org.incnewton.cli.minimize.MinimizeCommand;
import org.incnewton.cli.predict.PredictCommand;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.update.UpdateCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;

/** Parses the command line, runs a command, and turns whatever happens into an exit status. */
@Command(
    name = "incnewton",
    description = "Fits models exactly, with the incremental Newton method.",
    synopsisSubcommandLabel = "COMMAND",
    footer = "%nRun incnewton COMMAND --help for a command's options.")
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private Main() {}

  private static Map<String, Subcommand> commands() {
    Map<String, Subcommand> commands = new LinkedHashMap<>();
    commands.put("fit", new FitCommand());
    commands.put("predict", new PredictCommand());
    commands.put("update", new UpdateCommand());
    commands.put("export", new ExportCommand());
    commands.put("curve", new CurveCommand());
    commands.put("minimize", new MinimizeCommand());
    commands.put("devices", new DevicesCommand());
    return commands;
  }

  public static void main(String[] arguments) throws Exception {
    VectorModule.startLoading();
    if (Boolean.getBoolean(Rehearsal.PROPERTY)) {
      System.exit(Rehearsal.run());
    }
    // Not System.out, which hides a full disk and writes in the locale's encoding.
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    OutputStream err = new FileOutputStream(FileDescriptor.err);
    System.exit(run(new Terminal(System.in, out, err, Terminal.isWatched()), arguments));
  }

  /** Runs one command line on the given streams, and returns its exit status. */
  public static int run(InputStream in, OutputStream out, OutputStream err, String... arguments) {
    return run(new Terminal(in, out, err, false), arguments);
  }

  static int run(Terminal terminal, String... arguments) {
    terminal.keepAsText(List.of(arguments));
    try {
      int status = execute(parser(arguments).parseArgs(arguments), terminal);
      terminal.finish();
      return status;
    } catch (Exception | OutOfMemoryError failure) {
      return ExitStatus.report(failure, terminal);
    }
  }

  /** Knows only the command that the arguments name, or all if they name none. */
  static CommandLine parser(String... arguments) {
    // Each of these converters would be looked up by reflection, at a cost to every run.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    System.setProperty("picocli.disable.closures", "true");
    Map<String, Subcommand> commands = commands();
    if (arguments.length > 0 && commands.containsKey(arguments[0])) {
      commands.keySet().retainAll(Set.of(arguments[0]));
    }
    CommandLine parser = new CommandLine(new Main());
    // A lambda that named the parser's class would keep that class out of the launcher's archive.
    for (Map.Entry<String, Subcommand> command : commands.entrySet()) {
      parser.addSubcommand(command.getKey(), command.getValue());
    }
    return parser
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(28);
  }

  private static int execute(ParseResult parsed, Terminal terminal) throws Exception {
    ParseResult chosen = parsed.hasSubcommand() ? parsed.subcommand() : parsed;
    CommandLine command = chosen.commandSpec().commandLine();
    if (parsed.isVersionHelpRequested()) {
      String version = Main.class.getPackage().getImplementationVersion();
      terminal.println("incnewton " + Objects.requireNonNullElse(version, "(not packaged)"));
      return ExitStatus.DONE;
    }
    if (parsed.isUsageHelpRequested() || chosen.isUsageHelpRequested()) {
      // Only now, because the parser would take this to forbid --name=value.
      command.setSeparator(" ");
      terminal.out().write(HelpPage.of(command));
      return ExitStatus.DONE;
    }
    if (command.getCommand() instanceof Subcommand subcommand) {
      VectorModule.awaitLoading();
      return subcommand.run(terminal);
    }
    HelpPage.of(command).lines().forEach(terminal::remark);
    return ExitStatus.BAD_INPUT;
  }
}
