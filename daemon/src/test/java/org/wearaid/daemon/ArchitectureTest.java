package org.wearaid.daemon;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Reads the classes of every module in the checkout; this one is built last. */
class ArchitectureTest {
  private static JavaClasses product;

  @BeforeAll
  static void importModules() throws IOException {
    try (Stream<Path> modules = Files.list(EndToEnd.CHECKOUT)) {
      List<Path> classes =
          modules.map(module -> module.resolve("target/classes")).filter(Files::exists).toList();
      product = new ClassFileImporter().importPaths(classes);
    }
  }

  @Test
  void packagesHaveNoCycles() {
    assertThat(product.getPackage("org.wearaid").getSubpackages())
        .extracting(module -> module.getRelativeName())
        .contains("block", "erasure", "array", "nbd", "daemon");
    slices().matching("org.wearaid.(**)").should().beFreeOfCycles().check(product);
  }

  @Test
  void onlyTheFusePackageKnowsJnr() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.wearaid.daemon.fuse..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("jnr..", "ru.serce..")
        .check(product);
  }

  @Test
  void onlyTheMetricsKnowMicrometer() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.wearaid.daemon.metrics..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.micrometer..", "io.prometheus..")
        .check(product);
  }

  @Test
  void onlyTheCommandLineKnowsPicocli() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.wearaid.daemon.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("picocli..")
        .check(product);
  }
}
