<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.incnewton</groupId>
    <artifactId>incnewton-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>incnewton-python</artifactId>
  <name>incnewton for Python</name>
  <description>What the Python package would be too slow to do one call at a time</description>

  <properties>
    <!-- This jar is only a part of the wheel. -->
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.source.skip>true</maven.source.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.incnewton</groupId>
      <artifactId>incnewton-io</artifactId>
    </dependency>
  </dependencies>

  <build>
    <finalName>incnewton-python</finalName>
  </build>
</project>
