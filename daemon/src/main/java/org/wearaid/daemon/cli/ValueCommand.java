package org.wearaid.daemon.cli;

import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A command whose values only the code that it calls can judge. Their refusal is wrong usage. */
abstract class ValueCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec command;

  /** Throws {@link IllegalArgumentException}, with the reason, for impossible values. */
  abstract void run() throws IOException;

  @Override
  public final Integer call() throws IOException {
    try {
      run();
      return ExitCode.OK;
    } catch (IllegalArgumentException e) {
      throw new ParameterException(Objects.requireNonNull(command).commandLine(), e.getMessage());
    }
  }
}
