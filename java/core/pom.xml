<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.incnewton</groupId>
    <artifactId>incnewton-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>incnewton-core</artifactId>
  <name>incnewton core</name>
  <description>Problems, methods and the CPU back end; no dependencies</description>

  <properties>
    <!-- The release option hides the internals that the incubating Vector API's signatures mention. -->
    <maven.compiler.release></maven.compiler.release>
    <maven.compiler.source>17</maven.compiler.source>
    <maven.compiler.target>17</maven.compiler.target>
    <javadoc.on.class.path>false</javadoc.on.class.path>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs combine.children="append">
            <arg>--add-modules=jdk.incubator.vector</arg>
            <arg>--add-reads=org.incnewton=jdk.incubator.vector</arg>
            <arg>-Xlint:-options</arg>
            <arg>-Xpkginfo:always</arg>
          </compilerArgs>
          <!-- The plugin cannot do this without a release, and would compile everything on every build. -->
          <createMissingPackageInfoClass>false</createMissingPackageInfoClass>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <!-- Other modules need this jar to exist, even when the launcher skips the tests. -->
              <skip>false</skip>
              <includes>
                <include>org/incnewton/testing/**</include>
              </includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
