package org.wearaid.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.wearaid.nbd.NbdTarget;

/** What Jazzer calls. */
public final class Fuzzer {
  private static Target target;

  private Fuzzer() {}

  static Target named(String name) throws IOException {
    return switch (name) {
      case "nbd-handshake" -> NbdTarget.handshake();
      case "nbd-transmission" -> NbdTarget.transmission();
      case "label" -> new LabelTarget();
      case "config" -> new ConfigTarget();
      default -> throw new IllegalArgumentException("there is no target " + name);
    };
  }

  /** Takes the target's name, and the folder of its corpus, to which it adds the seeds. */
  public static void fuzzerInitialize(String[] arguments) throws IOException {
    target = named(arguments[0]);
    for (Target.Seed seed : target.seeds()) {
      Files.write(Path.of(arguments[1], "seed " + seed.name()), seed.input());
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    var _ = target.run(input);
  }
}
