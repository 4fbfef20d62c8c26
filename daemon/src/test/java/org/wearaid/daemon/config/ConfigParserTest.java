package org.wearaid.daemon.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.Settings;
import org.wearaid.daemon.member.MemberPattern;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.nbd.Endpoint;

class ConfigParserTest {
  private static final Path FOLDER = Path.of("/etc/we[a]raid");
  private static final String SAMPLE =
      """
      # Größe
      array = "tank"
      members = [
        "größe.img",
        "/drives/*/ssd-?",
      ]
      nbd = "unix:run/nbd"
      fuse = "mnt"
      control = "/run/control"
      read-only = true
      time-scale = "1m"
      real-latency = true
      """;

  private static Config parse(String text) throws ConfigException {
    return ConfigParser.parse(text.getBytes(UTF_8), FOLDER);
  }

  @Test
  void pathsAreRelativeToTheFileWhoseFolderIsNoGlob() throws ConfigException {
    Config config = parse(SAMPLE);
    assertThat(config.members())
        .containsExactly(
            MemberPattern.literal(FOLDER.resolve("größe.img")),
            new MemberPattern(Path.of("/drives"), List.of("*", "ssd-?")));
    assertThat(config.array()).isEqualTo("tank");
    assertThat(config.nbd()).isEqualTo(new Endpoint.Unix(FOLDER.resolve("run/nbd")));
    assertThat(config.fuse()).isEqualTo(FOLDER.resolve("mnt"));
    assertThat(config.control()).isEqualTo(Path.of("/run/control"));
    assertThat(List.of(config.readOnly(), config.salvage(), config.realLatency()))
        .containsExactly(true, false, true);
    assertThat(config.timeScale()).isEqualTo(60);
    assertThat(parse("members = 'm*'").members())
        .containsExactly(new MemberPattern(FOLDER, List.of("m*")));
    assertThat(parse("")).isEqualTo(Config.EMPTY);
  }

  @Test
  void everySettingIsAKeyAndKeepsOnlyWhatIsNamed() throws ConfigException {
    for (Setting setting : Setting.values()) {
      String value = setting.valueIn(Settings.DEFAULT);
      assertThat(parse(setting.key() + " = '" + value + "'").settings())
          .isEqualTo(Map.of(setting, value));
    }
    assertThat(parse("scrub-interval = '14D'\nmember-timeout = 'OFF'").settings())
        .isEqualTo(Map.of(Setting.SCRUB_INTERVAL, "2w", Setting.MEMBER_TIMEOUT, "off"));
  }

  @Test
  void countsAndFactorsNeedNoQuotes() throws ConfigException {
    assertThat(parse("vertical-parities = 1\nslowdown-limit = 2.0").settings())
        .isEqualTo(Map.of(Setting.VERTICAL_PARITIES, "1", Setting.SLOWDOWN_LIMIT, "2"));
  }

  @Test
  void metricsTakeAHostAndAPort() throws ConfigException {
    assertThat(parse("metrics = '[::1]:9'").metrics()).isEqualTo(new Endpoint.Tcp("::1", 9));
    assertThatThrownBy(() -> parse("metrics = 9000")).hasMessageContaining("\"127.0.0.1:9000\"?");
    for (String wrong : List.of("unix:m", "http://localhost:9/metrics", "localhost:65536")) {
      assertThatThrownBy(() -> parse("metrics = '" + wrong + "'"))
          .hasMessageStartingWith("line 1: metrics: '" + wrong + "' is not HOST:PORT");
    }
  }

  @Test
  void tlsHasKeys() throws ConfigException {
    assertThat(parse("tls-certificates = 'pki'\ntls-verify-peer = true").security())
        .isEqualTo(new Security(FOLDER.resolve("pki"), true, false));
    assertThat(parse("allow-plaintext = true").security())
        .isEqualTo(new Security(null, false, true));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void howItWasSavedMakesNoDifference(Charset charset) throws ConfigException {
    for (String mark : List.of("", Character.toString(0xfeff))) {
      for (String lineEnd : List.of("\n", "\r\n", "\r")) {
        String text = mark + SAMPLE.replace("\n", lineEnd);
        assertThat(ConfigParser.parse(text.getBytes(charset), FOLDER)).isEqualTo(parse(SAMPLE));
        assertThatThrownBy(() -> ConfigParser.parse((text + "x = 1").getBytes(charset), FOLDER))
            .hasMessageStartingWith("line 13: unknown key 'x'");
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          member = "a"             | did you mean 'members'?
          drives = ["a"]           | did you mean 'members'?
          READ_ONLY = true         | did you mean 'read-only'?
          ndb = "unix:a"           | did you mean 'nbd'?
          control-socket = "a"     | did you mean 'control'?
          colour = "red"           | the keys are members, array
          [serve]                  | section
          nbd.port = 1             | section
          read-only = "yes"        | did you mean read-only = true?
          read-only = False        | did you mean read-only = false?
          salvage = 2              | true or false
          nbd = 10809              | did you mean "127.0.0.1:10809"?
          nbd = "/run/a"           | did you mean "unix:/run/a"?
          nbd = "localhost"        | HOST:PORT
          nbd = unix:/run/a        | did you mean nbd = "unix:/run/a"?
          array: tank              | did you mean array = "tank"?
          array = "tank            | did you mean array = "tank"?
          array = “tank”           | straight quotes
          array = "ｔａｎｋ"       | did you mean "tank"?
          array = ""               | the value is empty
          array = 7                | did you mean "7"?
          array = "a b"            | wearaid inspect
          array = ["a"]            | one piece of text
          members = a b            | did you mean members = ["a", "b"]?
          members = "a "           | did you mean "a"?
          members = "a[1"          | not a glob
          members = "**/a"         | */ for each folder
          members = [""]           | empty
          members = "~/a"          | not expanded
          control = "a\\u0000"     | control character
          control = "a\\qb"        | single quotes
          time-scale = "soon"      | like 90s
          time-scale = "31y"       | 30 years
          scrub_interval = "1d"    | did you mean 'scrub-interval'?
          scrub-interval = 30      | give a duration, or off
          scrub-interval = off     | did you mean scrub-interval = "off"?
          member-timeout = "0.1s"  | from 1s to 100y
          repair-share = 20%       | did you mean repair-share = "20%"?
          repair-share = "200%"    | from 1% to 100%
          cache-admit = "fifo"     | hotness
          fsi = 30d                | did you mean fsi = "30d"?
          retention = "off"        | none, scrub
          vertical-parities = 3    | 1 or 2
          rewrite-threshold = 1.5  | number of pages
          slowdown-limit = inf     | or unlimited
          tecc-threshold = 0.5     | did you mean "0.5"?
          tecc = "50%"             | did you mean 'tecc-threshold'?
          tls = "pki"              | did you mean 'tls-certificates'?
          tls-verify-peer = "on"   | did you mean tls-verify-peer = true?
          ; a comment              | start a comment with #
          """)
  void aMistakeNamesItsLineAndTheLikelyIntent(String line, String hint) {
    assertThatThrownBy(() -> parse("# one\n\n" + line + "\n# four\n"))
        .isInstanceOf(ConfigException.class)
        .hasMessageStartingWith("line 3: ")
        .hasMessageContaining(hint)
        .hasMessageNotContaining("\n");
  }

  @Test
  void theLineIsThatOfTheElementOrOfTheRepetition() {
    assertThatThrownBy(() -> parse("members = [\n  'a',\n\n  true,\n]"))
        .hasMessageStartingWith("line 4: members");
    assertThatThrownBy(() -> parse("array = 'a'\narray = 'b'"))
        .hasMessageStartingWith("line 2: ")
        .hasMessageContaining("each key once");
  }

  @Test
  void aFencePastedFromMarkdownIsNamed() {
    assertThatThrownBy(() -> parse("```toml\narray = 'a'\n```"))
        .hasMessageStartingWith("line 1: ")
        .hasMessageContaining("remove the Markdown fence");
  }

  @Test
  void whatIsNotUnicodeTextIsNotGuessedAt() {
    assertThatThrownBy(() -> ConfigParser.parse("\nmembers = 'ö'".getBytes(ISO_8859_1), FOLDER))
        .hasMessage("line 2: this is not UTF-8 text; save the file as UTF-8");
    assertThatThrownBy(() -> ConfigParser.parse(new byte[4096], FOLDER))
        .hasMessageContaining("save the file as UTF-8");
    assertThatThrownBy(() -> parse("#".repeat(1 << 20))).hasMessageContaining("too long");
  }

  @Test
  @Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void blankLinesAfterAnUnclosedListCostLittleTime() {
    String unclosed = "m=[\"a\"\nc}\\[0]\",\"b\"]\nt''m = \"d\"\n\nr = trwe";
    assertThatThrownBy(() -> parse(unclosed + "\n".repeat(490) + "a = 1\n"))
        .hasMessageMatching("line [12]: .*");
    assertThatThrownBy(() -> parse(unclosed + "\n".repeat(50_000) + "a = 1\n"))
        .hasMessageContaining("at most 500 lines");
  }

  @Test
  void deepNestingIsAnErrorLikeAnyOther() {
    for (String text : List.of("members = " + "[".repeat(50_000), "a.".repeat(50_000) + "a = 1")) {
      assertThatThrownBy(() -> parse(text)).isInstanceOf(ConfigException.class);
    }
  }

  @Test
  void inlineTableThatTripsTheLibraryIsAnErrorLikeAnyOther() {
    assertThatThrownBy(() -> parse("array = 'a'\nc={d,#\2}"))
        .hasMessageStartingWith("line 2: ")
        .hasMessageContaining("plain keys");
  }
}
