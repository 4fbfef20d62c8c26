package org.wearaid.daemon.attach;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.wearaid.nbd.Endpoint;

/**
 * The ways in which a daemon offers its volume, as they cross the control socket.
 *
 * @param run differs each time that a daemon starts
 * @param nbd where NBD is served without TLS
 * @param file the volume under FUSE
 * @param fileSystem the {@code major:minor} of that file's mount, which holds wherever it is seen
 */
public record Offer(
    String run,
    boolean isReadOnly,
    @Nullable Endpoint nbd,
    @Nullable Path file,
    @Nullable String fileSystem) {
  /** The control command that asks for the offer. */
  public static final String COMMAND = "offer";

  /** The same, after mounting the volume if it is not. */
  public static final String MOUNT_COMMAND = "mount";

  static Offer of(JsonNode json) {
    return new Offer(
        json.path("run").asText(),
        json.path("read_only").asBoolean(),
        json.hasNonNull("nbd") ? Endpoint.parse(json.path("nbd").asText()) : null,
        json.hasNonNull("file") ? Path.of(json.path("file").asText()) : null,
        json.path("file_system").textValue());
  }

  public JsonNode toJson() {
    Endpoint fromAnywhere =
        nbd instanceof Endpoint.Unix(Path path) ? new Endpoint.Unix(path.toAbsolutePath()) : nbd;
    return JsonNodeFactory.instance
        .objectNode()
        .put("run", run)
        .put("read_only", isReadOnly)
        .put("nbd", fromAnywhere == null ? null : fromAnywhere.toString())
        .put("file", file == null ? null : file.toString())
        .put("file_system", fileSystem);
  }
}
