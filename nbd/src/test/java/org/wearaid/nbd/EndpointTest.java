package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EndpointTest {
  @ParameterizedTest
  @CsvSource({
    "unix:/run/a.sock, nbd+unix:///vol?socket=/run/a.sock, true",
    "unix:/a b:1&?, nbd+unix:///vol?socket=/a%20b%3A1%26%3F, true",
    "127.0.0.1:10809, nbd://127.0.0.1:10809/vol, true",
    "localhost:0, nbd://localhost:0/vol, true",
    "[::1]:65535, nbd://[::1]:65535/vol, true",
    "0.0.0.0:1, nbd://0.0.0.0:1/vol, false",
    "[::]:1, nbd://[::]:1/vol, false",
    "192.0.2.1:1, nbd://192.0.2.1:1/vol, false",
    "[fe80::1%1]:1, nbd://[fe80::1%251]:1/vol, false"
  })
  void textFormRoundTrips(String text, String uri, boolean local) {
    Endpoint endpoint = Endpoint.parse(text);
    assertThat(endpoint).hasToString(text);
    assertThat(endpoint.uri("vol")).isEqualTo(uri);
    assertThat(endpoint.isLoopbackOrUnix()).isEqualTo(local);
  }

  @Test
  void uriEscapesTheExportNameAndWorksFromAnyFolder() {
    assertThat(Endpoint.parse("host:1").uri("/a b?é")).isEqualTo("nbd://host:1/%2Fa%20b%3F%C3%A9");
    assertThat(Endpoint.parse("unix:s").uri("")).startsWith("nbd+unix:///?socket=/").endsWith("/s");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "unix:",
        "unix:a\0b",
        "/run/a.sock",
        "host",
        "10809",
        ":10809",
        "host:",
        "host:-1",
        "host:65536",
        "host:99999999999",
        "host:nbd",
        "::1:10809",
        "[::1]",
        "[host]:1",
        "[::g]:1",
        "[1:2]:1",
        "a b:1",
        "a\nb:1",
        "nbd://host:1"
      })
  void badTextGetsOneLineWithTheRemedy(String text) {
    assertThatThrownBy(() -> Endpoint.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageMatching("'.*' is not an endpoint: .+; use unix:PATH.*");
  }
}
