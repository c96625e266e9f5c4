package org.incnewton.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/**
 * A command's help, with a heading for each mixin that has a capitalised name. Picocli's own groups
 * would give the same, but would slow the parsing of every run.
 */
final class HelpPage {
  private HelpPage() {}

  static String of(CommandLine command) {
    command.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, HelpPage::options);
    return command.setSeparator(" ").getUsageMessage(Help.Ansi.OFF);
  }

  private static String options(Help help) {
    List<OptionSpec> rest = new ArrayList<>(help.commandSpec().options());
    StringBuilder groups = new StringBuilder();
    help.commandSpec()
        .mixins()
        .forEach(
            (name, mixin) -> {
              if (Character.isUpperCase(name.charAt(0))) {
                rest.removeAll(mixin.options());
                groups.append(String.format("%n%s:%n", name));
                groups.append(help.optionListExcludingGroups(mixin.options()));
              }
            });
    return help.optionListExcludingGroups(rest) + groups;
  }
}
