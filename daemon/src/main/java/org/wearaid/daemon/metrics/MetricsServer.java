package org.wearaid.daemon.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.Closeable;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.wearaid.nbd.Endpoint;

/** Answers scrapes over HTTP. Each request has a thread, so a stalled client holds up no other. */
final class MetricsServer implements Closeable {
  private static final String PATH = "/metrics";

  /** The JDK's server has no limits by default, and takes them only from properties. */
  private static final Map<String, String> LIMITS =
      Map.of(
          "jdk.httpserver.maxConnections", "64",
          "sun.net.httpserver.maxReqHeaderSize", "16384",
          "sun.net.httpserver.maxReqTime", "10",
          "sun.net.httpserver.maxRspTime", "30");

  private final HttpServer server;
  private final String url;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(Thread.ofPlatform().daemon().name("scrape-", 0).factory());
  private volatile Supplier<Answer> source =
      () -> new Answer(HttpURLConnection.HTTP_UNAVAILABLE, "The array is still being opened.\n");

  private record Answer(int code, String text) {}

  MetricsServer(Endpoint.Tcp endpoint) throws IOException {
    LIMITS.forEach(System.getProperties()::putIfAbsent);
    server = bind(endpoint);
    url = "http://" + new Endpoint.Tcp(endpoint.host(), server.getAddress().getPort()) + PATH;
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  private static HttpServer bind(Endpoint.Tcp endpoint) throws IOException {
    try {
      return HttpServer.create(new InetSocketAddress(endpoint.host(), endpoint.port()), 0);
    } catch (IOException e) {
      throw new IOException(
          "cannot serve metrics at %s (%s); give a free port on an address of this machine"
              .formatted(endpoint, e.getMessage()),
          e);
    }
  }

  String url() {
    return url;
  }

  void publish(Supplier<String> scrape) {
    source = () -> new Answer(HttpURLConnection.HTTP_OK, scrape.get());
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Answer answer = answer(exchange);
      byte[] body = answer.text().getBytes(UTF_8);
      exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
      if (exchange.getRequestMethod().equals("HEAD")) {
        exchange.sendResponseHeaders(answer.code(), -1);
      } else {
        exchange.sendResponseHeaders(answer.code(), body.length);
        exchange.getResponseBody().write(body);
      }
    }
  }

  private Answer answer(HttpExchange exchange) {
    if (!exchange.getRequestURI().getPath().equals(PATH)) {
      return new Answer(HttpURLConnection.HTTP_NOT_FOUND, "The metrics are at " + PATH + ".\n");
    }
    if (!exchange.getRequestMethod().matches("GET|HEAD")) {
      exchange.getResponseHeaders().set("Allow", "GET, HEAD");
      return new Answer(HttpURLConnection.HTTP_BAD_METHOD, "Use GET.\n");
    }
    return source.get();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
