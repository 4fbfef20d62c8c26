package org.wearaid.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

/** A Prometheus of the test's own, on loopback. */
final class Prometheus implements Closeable {
  private final String address;
  private final Path log;
  private final Process process;

  /** Keeps its data beside its configuration. */
  Prometheus(Path config) throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.ofLiteral("127.0.0.1"))) {
      address = "127.0.0.1:" + free.getLocalPort();
    }
    log = config.resolveSibling("prometheus.log");
    process =
        Run.command(
                Programs.require("prometheus"),
                "--config.file=" + config,
                "--storage.tsdb.path=" + config.resolveSibling("data"),
                "--web.listen-address=" + address)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  void awaitReady() throws IOException {
    Await.until(() -> !process.isAlive() || Files.readString(log).contains("Server is ready"));
    assertThat(process.isAlive()).as("%s", Files.readString(log)).isTrue();
  }

  /** The series that a query gives now. */
  JsonNode query(String expression) throws IOException {
    String url =
        "http://" + address + "/api/v1/query?query=" + URLEncoder.encode(expression, UTF_8);
    return new ObjectMapper().readTree(get(url)).at("/data/result");
  }

  static String get(String url) throws IOException {
    try (InputStream in = URI.create(url).toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
