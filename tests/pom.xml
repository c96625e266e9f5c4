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

  <profiles>
    <!-- For native-build/bundle: the jars that the device tests need, and JUnit's console. -->
    <profile>
      <id>gpu-check</id>
      <dependencies>
        <dependency>
          <groupId>org.junit.platform</groupId>
          <artifactId>junit-platform-console</artifactId>
          <scope>test</scope>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <version>3.8.1</version>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>copy-dependencies</goal>
                </goals>
                <configuration>
                  <outputDirectory>${gpu.check.lib}</outputDirectory>
                  <excludeClassifiers>windows-x86_64</excludeClassifiers>
                  <excludeGroupIds>com.github.luben,com.tngtech.archunit,net.bytebuddy,net.jqwik,org.xerial.snappy</excludeGroupIds>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
