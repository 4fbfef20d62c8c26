package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.daemon.Await;
import org.wearaid.daemon.member.Members;
import org.wearaid.emu.Timing;
import org.wearaid.erasure.Level;

/** With real threads, and a member whose requests do not complete. */
class HungMemberTest extends ArrayRig {
  private volatile CompletableFuture<Boolean> answers = CompletableFuture.completedFuture(true);

  @Test
  void statusShowsItWhileAFlushWaitsAndFailOvertakesOtherOrdersAndEndsTheWait() throws Exception {
    List<Drive> sound =
        Members.openAvailable(create(Level.RAID5, "m", 3), OpenMode.READ_WRITE, Timing.NORMAL)
            .drives();
    Drive hanging = delaying(sound.get(1), "read|write.*|flush|discard", () -> answers);
    serve(new Members(List.of(sound.get(0), hanging, sound.get(2)), List.of()));
    ArrayRequests daemon = new ArrayRequests(volume, drives, request());
    daemon.answer("set", request().put("key", "member-timeout").put("value", "off"));

    answers = new CompletableFuture<>();
    FutureTask<Boolean> stored = new FutureTask<>(this::storeAndTell);
    try {
      Thread.ofPlatform().start(stored);
      Await.until(() -> daemon.status().at("/members/1/slow").asBoolean());
      assertThat(stored).isNotDone();

      FutureTask<JsonNode> scrub = new FutureTask<>(() -> daemon.answer("scrub", request()));
      Thread.ofPlatform().start(scrub);
      Await.until(() -> volume.upkeep().scrub() != null);
      assertThat(scrub).isNotDone();

      daemon.answer("fail", slot(1));
      assertThat(scrub.get().path("was_running").asBoolean(true)).isFalse();
      assertThat(stored.get()).isTrue();
      assertThat(states()).containsExactly("active", "failed", "active");
      assertStored();
    } finally {
      answers.complete(true);
    }
  }

  private boolean storeAndTell() throws IOException {
    store();
    return true;
  }

  private static ObjectNode request() {
    return JsonNodeFactory.instance.objectNode();
  }
}
