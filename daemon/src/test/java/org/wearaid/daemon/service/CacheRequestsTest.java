package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.daemon.Await;
import org.wearaid.erasure.Level;

class CacheRequestsTest extends ArrayRig {
  private void add(boolean force, Path... paths) throws IOException {
    ObjectNode request = JsonNodeFactory.instance.objectNode().put("force", force);
    ArrayNode list = request.putArray("drives");
    Arrays.stream(paths).forEach(path -> list.add(path.toString()));
    var _ = new CacheRequests(volume, drives).add(request);
  }

  private List<Path> serveWithCache() throws IOException {
    serveNew(Level.RAID5, 3);
    List<Path> cache = List.of(blank("c0"), blank("c1"));
    add(false, cache.get(0), cache.get(1));
    listed.addAll(cache);
    Await.until(
        () -> {
          store();
          return status().at("/cache/dirty_bytes").asLong() > 0;
        });
    return cache;
  }

  private void awaitCache(String... states) throws IOException {
    Await.until(
        () -> {
          look();
          return status().at("/cache/members").findValuesAsText("state").equals(List.of(states));
        });
  }

  @Test
  void noDriveIsWrittenOrHeldUnlessAllCanBeTaken() throws IOException {
    Path member = serveNew(Level.RAID5, 3).getFirst();
    Path free = blank("free");
    Path other = create(Level.STRIPE, "other", 1).getFirst();
    Path small = LoopDevice.sparseFile(folder.resolve("small"), MIB);
    byte[] before = Files.readAllBytes(other);

    assertThatIOException()
        .isThrownBy(() -> add(false, free, other))
        .withMessageContaining("--force");
    assertThatIOException()
        .isThrownBy(() -> add(true, other, member))
        .withMessageContaining("of this array already");
    assertThatIOException()
        .isThrownBy(() -> add(true, other, other))
        .withMessageContaining("twice");
    assertThatIOException()
        .isThrownBy(() -> add(true, other, small))
        .withMessageContaining("small");
    assertThatIOException()
        .isThrownBy(() -> add(true, other, free, blank("third")))
        .withMessageContaining("pairs");

    assertThat(Files.readAllBytes(other)).isEqualTo(before);
    assertThat(drives.held()).hasSize(3);
    add(false, free);
    assertThatIOException()
        .isThrownBy(() -> add(true, other))
        .withMessageContaining("a cache already");
    assertThat(Files.readAllBytes(other)).isEqualTo(before);
    assertWholeWithout(1);
  }

  @Test
  void neitherTierTakesTheOthersDrive() throws IOException {
    Path cache = serveWithCache().getFirst();
    ObjectNode memberAsCache =
        onto(slot(0).put("cache", true), listed.getFirst()).put("force", true);
    ObjectNode cacheAsMember = onto(slot(0), cache).put("force", true);

    for (ObjectNode request : List.of(memberAsCache, cacheAsMember)) {
      assertThatIOException()
          .isThrownBy(() -> requests.about(request).replace(request))
          .withMessageContaining("of this array already");
    }

    assertThat(drives.held()).hasSize(5);
    assertWholeWithout(1);
  }

  @Test
  void aCacheDriveIsFailedByItsPathAndReplacedByItsSlot() throws IOException {
    ObjectNode fail = member(serveWithCache().getLast());
    assertThat(requests.about(fail).fail(fail).path("slot").asText()).isEqualTo("cache1");
    Await.until(() -> status().at("/cache/state").asText().equals("write_through"));

    ObjectNode replace = onto(slot(1).put("cache", true), blank("new"));
    requests.about(replace).replace(replace);

    awaitCache("active", "active");
    Await.until(() -> status().at("/cache/state").asText().equals("write_back"));
    assertThat(states()).containsOnly("active");
    assertStored();
  }

  @Test
  void aCacheDriveThatTurnsUpIsTakenBackAndADeletedOneIsDropped() throws IOException {
    List<Path> cache = serveWithCache();
    stop();
    Path away = Files.move(cache.getFirst(), folder.resolve("away"));
    serve();
    store();
    awaitCache("missing", "active");

    Files.move(away, cache.getFirst());
    awaitCache("active", "active");
    Files.delete(cache.getLast());
    awaitCache("active", "failed");

    assertStored();
  }
}
