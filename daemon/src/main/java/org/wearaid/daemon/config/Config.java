package org.wearaid.daemon.config;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.member.MemberPattern;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.nbd.Endpoint;

/**
 * What a configuration says, with the defaults of {@code serve} for what it leaves out.
 *
 * @param array the name or id of the array to serve
 * @param settings those that it names, each with a value that {@link Setting#apply} takes
 */
public record Config(
    List<MemberPattern> members,
    @Nullable String array,
    @Nullable Endpoint nbd,
    Security security,
    @Nullable Path fuse,
    Endpoint.@Nullable Tcp metrics,
    @Nullable Path control,
    boolean readOnly,
    boolean salvage,
    double timeScale,
    boolean realLatency,
    Map<Setting, String> settings) {
  /** The same as an empty file. */
  public static final Config EMPTY =
      new Config(
          List.of(),
          null,
          null,
          Security.DEFAULT,
          null,
          null,
          null,
          false,
          false,
          1,
          false,
          Map.of());

  public Config {
    members = List.copyOf(members);
    settings = Map.copyOf(settings);
  }

  /** Reads a file. Paths in it are relative to its folder. */
  public static Config read(Path file) throws IOException, ConfigException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + " is a folder; give the configuration file itself");
    }
    try (InputStream in = Files.newInputStream(file)) {
      Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
      return ConfigParser.parse(in.readNBytes(ConfigText.MAX_BYTES + 1), folder);
    }
  }
}
