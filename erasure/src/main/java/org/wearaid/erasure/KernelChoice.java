package org.wearaid.erasure;

import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chooses the kernel for this process. Where the JIT cannot turn the Vector API into instructions,
 * it is tens of times slower than the scalar kernel, so vectors are used only where it is known to.
 */
final class KernelChoice {
  static final String PROPERTY = "wearaid.kernel";

  private static final Logger LOG = LoggerFactory.getLogger(KernelChoice.class);
  private static final String REQUEST = System.getProperty(PROPERTY, "auto");

  private KernelChoice() {}

  static Kernel choose() {
    if (REQUEST.equals("scalar")) {
      return new ScalarKernel();
    }
    if (requestedBits() == 0 && !REQUEST.equals("auto")) {
      LOG.warn(
          "Ignoring {}={}; use auto, scalar, vector-128, vector-256 or vector-512",
          PROPERTY,
          REQUEST);
    }
    Optional<String> obstacle = obstacle();
    if (obstacle.isPresent()) {
      LOG.warn("Computing parity with the slower scalar kernel, because {}", obstacle.get());
      return new ScalarKernel();
    }
    return new VectorKernel();
  }

  /** The vector width that the property asks for, or 0 to leave it to the processor. */
  static int requestedBits() {
    return switch (REQUEST) {
      case "vector-128" -> 128;
      case "vector-256" -> 256;
      case "vector-512" -> 512;
      default -> 0;
    };
  }

  /** On x86, only a width of 256 bits proves that the byte shuffles and blends are there. */
  static boolean suits(String architecture, int vectorBits) {
    return switch (architecture) {
      case "amd64", "x86_64" -> vectorBits >= 256;
      case "aarch64" -> vectorBits >= 128;
      default -> false;
    };
  }

  private static Optional<String> obstacle() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return Optional.of("Java was started without --add-modules=jdk.incubator.vector");
    }
    if (requestedBits() != 0) {
      return Optional.empty();
    }
    String mode = System.getProperty("java.vm.info", "");
    if (mode.contains("interpreted mode") || mode.contains("emulated-client")) {
      return Optional.of("Java's optimising compiler is turned off");
    }
    String architecture = System.getProperty("os.arch", "");
    if (!suits(architecture, VectorKernel.bits())) {
      return Optional.of(
          "this %s processor has neither AVX2 nor NEON in use (%d-bit vectors)"
              .formatted(architecture, VectorKernel.bits()));
    }
    return Optional.empty();
  }
}
