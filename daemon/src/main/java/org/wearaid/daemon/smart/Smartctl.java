package org.wearaid.daemon.smart;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Gets smartctl's report, from the program or from a file.
 *
 * @param blockFolder where the kernel lists block devices by name
 */
public record Smartctl(String program, Duration patience, Path blockFolder) {
  /** A sick drive can take a minute to answer. */
  public static final Smartctl SYSTEM =
      new Smartctl("smartctl", Duration.ofMinutes(2), Path.of("/sys/class/block"));

  private static final int MOST_BYTES = 8 << 20;

  /** Reads a saved report, in any Unicode encoding. */
  public static JsonNode load(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return parse(in.readNBytes(MOST_BYTES), file.toString());
    }
  }

  /** Asks the drive that a device is, or that it lies on. */
  public JsonNode ask(Path device) throws IOException {
    return ask(device, _ -> {});
  }

  /** Shows the caller the process, which outlives this call if it is stuck in the kernel. */
  JsonNode ask(Path device, Consumer<Process> started) throws IOException {
    Process process = start(driveOf(device.toRealPath()));
    started.accept(process);
    // The exit code is not looked at: it is not 0 for a drive that is merely ageing.
    FutureTask<byte[]> output =
        new FutureTask<>(
            () -> {
              try (InputStream in = process.getInputStream()) {
                return in.readNBytes(MOST_BYTES);
              }
            });
    Thread.ofPlatform().name("wearaid-smartctl").daemon().start(output);
    try {
      return parse(output.get(patience.toMillis(), TimeUnit.MILLISECONDS), "smartctl's answer");
    } catch (TimeoutException e) {
      throw new IOException(
          "smartctl got no answer from %s in %d s; check the drive and its cable"
              .formatted(device, patience.toSeconds()),
          e);
    } catch (ExecutionException e) {
      throw new IOException("cannot read smartctl's answer: " + e.getMessage(), e);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for smartctl");
    } finally {
      kill(process);
    }
  }

  /** Its children too, for it may be a script. Closing its output could block, so that is left. */
  static void kill(Process process) {
    if (process.isAlive()) {
      List<ProcessHandle> children = process.descendants().toList();
      process.toHandle().destroyForcibly();
      children.forEach(ProcessHandle::destroyForcibly);
    }
  }

  private Process start(Path drive) throws IOException {
    try {
      return new ProcessBuilder(program, "--json", "--xall", drive.toString())
          .redirectError(Redirect.DISCARD)
          .start();
    } catch (IOException e) {
      throw new IOException(
          "cannot run smartctl; install smartmontools 7 or newer, and be root", e);
    }
  }

  /** Through partitions, and through mappings such as LUKS that lie on one device. */
  private Path driveOf(Path device) throws IOException {
    Path entry = blockFolder.resolve(device.getFileName());
    if (Files.exists(entry.resolve("partition"))) {
      return driveOf(device.resolveSibling(entry.resolve("..").toRealPath().getFileName()));
    }
    if (!Files.isDirectory(entry.resolve("dm"))) {
      return device;
    }
    try (Stream<Path> slaves = Files.list(entry.resolve("slaves"))) {
      List<Path> below = slaves.toList();
      if (below.size() != 1) {
        throw new IOException(device + " does not lie on one drive, so its wear cannot be read");
      }
      return driveOf(device.resolveSibling(below.getFirst().getFileName()));
    }
  }

  private static JsonNode parse(byte[] text, String origin) throws IOException {
    String foreign = origin + " is not a report of `smartctl --json --xall DEVICE`";
    JsonNode report;
    try {
      report =
          new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(text);
    } catch (JacksonException | CharConversionException e) {
      throw new IOException(foreign + ", or is cut short", e);
    }
    if (!report.path("smartctl").isObject()) {
      throw new IOException(foreign);
    }
    for (JsonNode message : report.at("/smartctl/messages")) {
      // Bit 0 is a bad command line or an unknown kind of device, and bit 1 one that did not open.
      if ((report.at("/smartctl/exit_status").asInt() & 3) != 0
          && message.path("severity").asText().equals("error")) {
        throw new IOException(
            "smartctl could not ask the drive: " + message.path("string").asText());
      }
    }
    return report;
  }
}
