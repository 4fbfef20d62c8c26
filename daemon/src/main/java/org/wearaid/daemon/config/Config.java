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
import org.wearaid.daemon.setting.Quantities;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.nbd.Endpoint;

/**
 * What a configuration says, with the defaults of {@code serve} for what it leaves out.
 *
 * @param array the name or id of the array to serve
 * @param mapCacheBytes 0 for what suits the machine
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
    long mapCacheBytes,
    Map<Setting, String> settings) {
  private static final long SMALLEST_MAP_CACHE_BYTES = 256 << 10;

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
          0,
          Map.of());

  public Config {
    members = List.copyOf(members);
    settings = Map.copyOf(settings);
  }

  /** The bytes that {@code map-cache} stands for. */
  public static long parseMapCache(String text) {
    long bytes = Quantities.parseSize(text);
    if (bytes < SMALLEST_MAP_CACHE_BYTES) {
      throw new IllegalArgumentException("'" + text + "' is too little; give at least 256K");
    }
    return bytes;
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
