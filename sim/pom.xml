<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.wearaid</groupId>
    <artifactId>wearaid</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>wearaid-sim</artifactId>
  <description>Experiments in virtual time, and their reports</description>

  <dependencies>
    <dependency>
      <groupId>org.wearaid</groupId>
      <artifactId>wearaid-array</artifactId>
    </dependency>
    <dependency>
      <groupId>org.wearaid</groupId>
      <artifactId>wearaid-ftl-emu</artifactId>
    </dependency>
    <dependency>
      <groupId>org.wearaid</groupId>
      <artifactId>wearaid-model</artifactId>
    </dependency>
    <dependency>
      <groupId>com.carrotsearch</groupId>
      <artifactId>hppc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jfree</groupId>
      <artifactId>jfreechart</artifactId>
    </dependency>
  </dependencies>
</project>
