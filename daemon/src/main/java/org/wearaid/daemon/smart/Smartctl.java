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
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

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

  /** Asks the drive that a device is, or is a partition of. */
  public JsonNode ask(Path device) throws IOException {
    Process process = start(driveOf(device.toRealPath()));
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
      process.toHandle().destroyForcibly();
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

  private Path driveOf(Path device) throws IOException {
    Path entry = blockFolder.resolve(device.getFileName());
    return Files.exists(entry.resolve("partition"))
        ? device.resolveSibling(entry.resolve("..").toRealPath().getFileName())
        : device;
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
