package org.wearaid.daemon;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.wearaid.array.CreateOptions;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.control.ControlClient;
import org.wearaid.daemon.member.Creation;
import org.wearaid.erasure.Level;

/** Steps for tests of repairs, which start no JVM for what they do not test. */
abstract class RepairRig extends EndToEnd {
  List<Path> array(Level level, int count) throws IOException {
    List<Path> members = blanks("member", count);
    Creation.create(new CreateOptions("volume", level, 0.2), members, false);
    return members;
  }

  static ObjectNode request() {
    return JsonNodeFactory.instance.objectNode();
  }

  JsonNode ask(String command, ObjectNode request) throws IOException {
    return new ControlClient(folder.resolve("wearaid/control.sock")).call(command, request);
  }

  JsonNode now() throws IOException {
    return ask("status", request());
  }

  /** Returns what it found. */
  JsonNode scrub() throws IOException {
    ask("scrub", request());
    Await.until(() -> now().path("scrub").isNull());
    return now().path("last_scrub");
  }

  /** Writes random bytes over a stretch of a member, past whoever holds it. */
  void overwrite(Path member, long offsetBytes, long lengthBytes) throws IOException {
    Run.of(
            "dd",
            "if=" + noise("noise", lengthBytes),
            "of=" + member,
            "seek=" + offsetBytes,
            "bs=1M",
            "oflag=seek_bytes,direct",
            "conv=notrunc")
        .succeeded();
  }
}
