package org.incnewton.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The build runs this to write the release's completion script, for bash and zsh, to a file. */
final class Completion {
  private Completion() {}

  public static void main(String[] arguments) throws IOException {
    CommandLine parser = Main.parser();
    parser.getSubcommands().values().forEach(command -> offerChoices(command.getCommandSpec()));
    Files.writeString(Path.of(arguments[0]), AutoComplete.bash("incnewton", parser));
  }

  /** Offers an option's values as the help spells them, where picocli would have constants. */
  private static void offerChoices(CommandSpec command) {
    for (OptionSpec option : List.copyOf(command.options())) {
      List<String> choices = List.of(option.paramLabel().split("\\|"));
      if (choices.size() > 1) {
        command.remove(option);
        command.addOption(option.toBuilder().completionCandidates(choices).build());
      }
    }
  }
}
