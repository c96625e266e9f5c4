package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real launcher and jar, in a checkout whose "Maven" copies what this build has packaged. */
@Slow
class LauncherTest {
  @TempDir Path folder;
  private Path source;

  @BeforeEach
  void makeCheckout() throws IOException {
    Path built = Shared.root().resolve("java/cli/target");
    Shared.require(Files.exists(built.resolve("incnewton.jar")), "the command is not packaged");
    Shared.require(Files.exists(Path.of("/bin/sh")), "there is no POSIX shell");
    Path checkout = folder.resolve("a checkout");
    source = Files.createDirectories(checkout.resolve("java/cli/src/main")).resolve("Source.java");
    Files.createFile(source);
    Path launcher = checkout.resolve("incnewton");
    Files.copy(Shared.root().resolve("incnewton"), launcher, StandardCopyOption.COPY_ATTRIBUTES);
    Path bin = Files.createDirectory(folder.resolve("bin"));
    Files.createSymbolicLink(bin.resolve("incnewton"), bin.relativize(launcher));
    String maven =
        """
        #!/bin/sh
        if [ -s java/cli/src/main/Source.java ]; then echo '[ERROR] it does not compile'; exit 1; fi
        cp -R '%s/incnewton.jar' '%<s/lib' java/cli/target
        """;
    Files.writeString(bin.resolve("mvn"), maven.formatted(built)).toFile().setExecutable(true);
    Files.writeString(folder.resolve("data.csv"), "größe,x\n1.5,1\n2,2\n4,3\n");
  }

  private Run shell(String line) throws IOException, InterruptedException {
    Path script = Files.writeString(folder.resolve("run.sh"), line);
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    ProcessBuilder shell = new ProcessBuilder("/bin/sh", script.toString());
    Map<String, String> variables = shell.environment();
    variables.keySet().removeIf(name -> name.contains("JAVA"));
    variables.put("PATH", folder.resolve("bin") + ":" + variables.get("PATH"));
    variables.put("JAVA_HOME", System.getProperty("java.home"));
    variables.put("LC_ALL", "C");
    shell.directory(folder.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
    return new Run(shell.start().waitFor(), Files.readString(out), Files.readString(err));
  }

  @Test
  void outputToStandardOutputByNameKeepsALog() throws IOException, InterruptedException {
    String commands =
        """
        set -e
        incnewton fit data.csv --target größe -o model.json >/dev/null
        echo earlier >log
        incnewton predict model.json data.csv -o /dev/stdout >>log
        cat log
        """;
    assertThat(shell(commands).succeeded().out()).startsWith("earlier\nprediction\n");
  }

  @Test
  void buildsOnceAndAgainAfterAChange() throws IOException, InterruptedException {
    Run first = shell("incnewton fit - --target größe --json <data.csv").succeeded();
    assertThat(first.err()).contains("building");
    assertThat(first.json().number("rows")).isEqualTo(3);

    Run second = shell("incnewton fit data.csv --target 1 --quiet --json").succeeded();
    assertThat(second.err()).as("no build, and no warning from the JVM").isEmpty();
    assertThat(second.json().text("backend"))
        .isEqualTo(
            Run.of("fit", folder.resolve("data.csv"), "--target", 1, "--json")
                .json()
                .text("backend"));
    assertThat(shell("JAVA_OPTS=-XX:+UseG1GC incnewton --version").succeeded().err()).isEmpty();
    assertThat(shell("incnewton fit 'no such.csv'").refusal()).contains("no such.csv");

    Run cramped =
        shell(
            "yes 1,2,3,4,5,6,7,8 | head -n 2000000 | JAVA_OPTS=-Xmx48m incnewton fit - --target 1"
                + " --no-header --family gaussian --method in");
    assertThat(cramped.err()).contains("-Xmx").doesNotContain("Exception");
    assertThat(cramped.status()).isEqualTo(2);

    Files.writeString(source, "broken");
    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(2)));
    Run broken = shell("incnewton --version");
    assertThat(broken.status()).isEqualTo(1);
    assertThat(broken.err()).contains("it does not compile", "the build failed");
  }
}
