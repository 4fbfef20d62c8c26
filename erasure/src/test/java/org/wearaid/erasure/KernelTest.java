package org.wearaid.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import jdk.incubator.vector.ByteVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KernelTest {
  private static final String MODULE = "--add-modules=jdk.incubator.vector";

  @Test
  void productsAgreeWithMultiplicationBitByBit() {
    for (int a = 0; a < 256; a++) {
      for (int b = 0; b < 256; b++) {
        assertThat(Galois.multiply(a, b)).isEqualTo(ParityChecks.multiply(a, b));
      }
    }
    for (int a = 1; a < 256; a++) {
      assertThat(ParityChecks.multiply(a, Galois.inverse(a))).isOne();
    }
  }

  @Test
  void vectorsAreUsedWhereTheProcessorHasThem() {
    int bits = ByteVector.SPECIES_PREFERRED.vectorBitSize();
    boolean suits = KernelChoice.suits(System.getProperty("os.arch"), bits);

    assertThat(Codes.kernelName()).isEqualTo(suits ? "vector-" + bits : "scalar");
  }

  @ParameterizedTest
  @CsvSource({
    "amd64,128,false", "amd64,256,true", "amd64,512,true",
    "aarch64,64,false", "aarch64,128,true", "s390x,128,false"
  })
  void onlyKnownInstructionSetsSuit(String architecture, int bits, boolean expected) {
    assertThat(KernelChoice.suits(architecture, bits)).isEqualTo(expected);
  }

  @Test
  void compiledKernelEqualsScalarAndAllocatesNothing() throws Exception {
    assertThat(probe(List.of(MODULE, "-Xbatch", "-XX:-TieredCompilation"), "2000"))
        .contains("kernel=" + Codes.kernelName() + "\n", "equals scalar", "allocated=0\n");
  }

  /** The Vector API emulates the widths that the processor lacks. */
  @ParameterizedTest
  @ValueSource(strings = {"vector-128", "vector-256", "vector-512"})
  void everyWidthEqualsScalarOnAwkwardLengths(String name) throws Exception {
    assertThat(probe(List.of(MODULE, property(name)), "0"))
        .contains("kernel=" + name, "equals scalar");
  }

  @Test
  void missingModuleFallsBackAndNamesTheFlag() throws Exception {
    assertThat(probe(List.of())).contains("kernel=scalar", "WARN", MODULE);
  }

  @ParameterizedTest
  @CsvSource({
    "-XX:MaxVectorSize=8,64-bit vectors",
    "-XX:TieredStopAtLevel=1,optimising compiler",
    "-Xint,optimising compiler"
  })
  void slowVectorsFallBackWithTheReason(String flag, String reason) throws Exception {
    assertThat(probe(List.of(MODULE, flag))).contains("kernel=scalar", reason);
  }

  @Test
  void propertyForcesScalar() throws Exception {
    assertThat(probe(List.of(MODULE, property("scalar"))))
        .contains("kernel=scalar")
        .doesNotContain("because");
  }

  @Test
  void unknownKernelIsReportedAndIgnored() throws Exception {
    assertThat(probe(List.of(MODULE, property("fast"))))
        .contains("Ignoring wearaid.kernel=fast", "kernel=" + Codes.kernelName());
  }

  private static String property(String value) {
    return "-D" + KernelChoice.PROPERTY + "=" + value;
  }

  private static String probe(List<String> flags, String... arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), KernelProbe.class.getName()));
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try {
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(process.waitFor()).as(output).isZero();
      return output;
    } finally {
      process.destroyForcibly();
    }
  }
}
