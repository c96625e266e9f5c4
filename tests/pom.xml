<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.incnewton</groupId>
    <artifactId>incnewton-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>incnewton-tests</artifactId>
  <name>incnewton tests</name>
  <description>Tests that cross modules: the paper, reference answers, the command line, the back ends</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.source.skip>true</maven.source.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.incnewton</groupId>
      <artifactId>incnewton-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.incnewton</groupId>
      <artifactId>incnewton-core</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.incnewton</groupId>
      <artifactId>incnewton-core</artifactId>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>org.incnewton</groupId>
      <artifactId>incnewton-cuda</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- Tests tagged "device" load the emulator, which the others must not take for a GPU. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <configuration>
              <excludedGroups>device,${test.excluded.tag}</excludedGroups>
            </configuration>
          </execution>
          <execution>
            <id>device</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>device</groups>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
