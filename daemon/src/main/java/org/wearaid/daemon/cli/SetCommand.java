package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Settings;
import org.wearaid.daemon.setting.Setting;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "set", description = "Change a setting, at once and for good.")
final class SetCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;
  @Mixin ControlOption control = new ControlOption();

  @Parameters(
      index = "0",
      paramLabel = "KEY",
      completionCandidates = Keys.class,
      description = "One of ${COMPLETION-CANDIDATES}.")
  String key = "";

  @Parameters(
      index = "1",
      paramLabel = "VALUE",
      description = "As for the flag --KEY, which wearaid create --help explains.")
  String value = "";

  @Override
  public Integer call() throws IOException {
    try {
      var _ = Setting.named(key).apply(Settings.DEFAULT, value);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(Objects.requireNonNull(spec).commandLine(), e.getMessage(), e);
    }
    JsonNode status =
        Remote.at(control).call("set", Remote.request().put("key", key).put("value", value));
    System.out.println(key + " is now " + status.path("settings").path(key).asText() + ".");
    if (key.equals(Setting.TECC_THRESHOLD.key())
        && status.path("members").valueStream().noneMatch(m -> m.hasNonNull("tecc_threshold"))) {
      System.out.println("It acts only on emulated SSDs, and this array has none.");
    }
    if (key.startsWith("cache-")) {
      List<String> cache = CacheText.summary(status);
      System.out.println(
          cache.isEmpty() ? "It acts once the array has a cache." : String.join("\n", cache));
    }
    return ExitCode.OK;
  }

  static final class Keys implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Setting.keys().iterator();
    }
  }
}
