package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.smart.SmartWear;
import org.wearaid.daemon.smart.SmartWear.Figure;
import org.wearaid.daemon.smart.Smartctl;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "smart", description = "Show how worn a real SSD is, by what smartctl reports.")
final class SmartCommand implements Callable<Integer> {
  private static final int TYPE_MASK = 0xf000;
  private static final int CHARACTER_DEVICE = 0x2000;
  private static final int BLOCK_DEVICE = 0x6000;

  @Option(names = "--json", description = "Print a JSON object.")
  boolean json;

  @Parameters(
      paramLabel = "DEVICE|FILE",
      description = "A drive or partition, or a file with the output of smartctl --json.")
  @Nullable Path source;

  @Override
  public Integer call() throws IOException {
    SmartWear wear = SmartWear.of(report(Objects.requireNonNull(source)));
    System.out.println(json ? toJson(wear) : toText(wear));
    return ExitCode.OK;
  }

  private static JsonNode report(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      throw new IOException(path + " is a folder; give a drive or a file");
    }
    int type = (int) Files.getAttribute(path, "unix:mode") & TYPE_MASK;
    return type == BLOCK_DEVICE || type == CHARACTER_DEVICE
        ? Smartctl.SYSTEM.ask(path)
        : Smartctl.load(path);
  }

  private static JsonNode toJson(SmartWear wear) {
    Figure<Double> life = wear.lifeUsed();
    Figure<Long> written = wear.written();
    return JsonNodeFactory.instance
        .objectNode()
        .put("model", wear.model())
        .put("life_used", life == null ? null : life.value())
        .put("life_used_source", life == null ? null : life.source())
        .put("bytes_written", written == null ? null : written.value())
        .put("bytes_written_source", written == null ? null : written.source());
  }

  private static String toText(SmartWear wear) {
    return TextTable.of(
        List.of(
            List.of("model", Objects.requireNonNullElse(wear.model(), "unknown")),
            List.of("life used", text(wear.lifeUsed(), Units::share)),
            List.of("written", text(wear.written(), Units::size))));
  }

  private static <T> String text(@Nullable Figure<T> figure, Function<T, String> format) {
    return figure == null ? "unknown" : format.apply(figure.value()) + ", from " + figure.source();
  }
}
