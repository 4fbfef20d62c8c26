package org.wearaid.daemon.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A mount in this process's sight. Listing them touches none, so a dead one does no harm.
 *
 * @param device as {@code major:minor}
 */
public record Mount(String device, String folder, String type) {
  /** What wearaid's own mounts have after {@code fuse.} in their type. */
  public static final String SUBTYPE = "wearaid";

  private static final Pattern ESCAPE = Pattern.compile("\\\\([0-7]{3})");

  public static List<Mount> all() throws IOException {
    String table = new String(Files.readAllBytes(Path.of("/proc/self/mountinfo")), UTF_8);
    return Pattern.compile("\n").splitAsStream(table).map(Mount::parse).toList();
  }

  private static Mount parse(String line) {
    List<String> fields = List.of(line.split(" ", -1));
    String folder =
        ESCAPE
            .matcher(fields.get(4))
            .replaceAll(
                octal ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(octal.group(1), 8))));
    return new Mount(fields.get(2), folder, fields.get(fields.indexOf("-") + 1));
  }

  public boolean isVolumeFolder() {
    return type.equals("fuse." + SUBTYPE);
  }
}
