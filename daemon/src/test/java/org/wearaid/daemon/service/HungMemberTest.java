package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.block.BlockDevice;
import org.wearaid.daemon.Await;
import org.wearaid.daemon.member.Members;
import org.wearaid.emu.Timing;
import org.wearaid.erasure.Level;

/** With real threads, and a member whose requests do not complete. */
class HungMemberTest extends ArrayRig {
  private volatile CompletableFuture<Boolean> answers = CompletableFuture.completedFuture(true);

  @Test
  void statusShowsItWhileAFlushWaitsAndFailEndsTheWait() throws Exception {
    List<Drive> sound =
        Members.openAvailable(create(Level.RAID5, "m", 3), OpenMode.READ_WRITE, Timing.NORMAL)
            .drives();
    serve(new Members(List.of(sound.get(0), hanging(sound.get(1)), sound.get(2)), List.of()));
    ArrayRequests daemon = new ArrayRequests(volume, drives, request());
    daemon.answer("set", request().put("key", "member-timeout").put("value", "off"));

    answers = new CompletableFuture<>();
    FutureTask<Boolean> stored = new FutureTask<>(this::storeAndTell);
    try {
      Thread.ofPlatform().start(stored);
      Await.until(() -> daemon.status().at("/members/1/slow").asBoolean());
      assertThat(stored).isNotDone();

      daemon.answer("fail", slot(1));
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

  /** Passes each request on once {@link #answers} completes. */
  private Drive hanging(Drive drive) {
    Object device =
        Proxy.newProxyInstance(
            BlockDevice.class.getClassLoader(),
            new Class<?>[] {BlockDevice.class},
            (_, method, arguments) -> {
              FutureTask<Object> call =
                  new FutureTask<>(() -> method.invoke(drive.device(), arguments));
              return switch (method.getName()) {
                case "readsInline" -> false;
                case "equals" -> arguments[0] instanceof Proxy;
                case "read", "write", "flush", "discard", "writeZeroes" -> answers.thenRun(call);
                default -> method.invoke(drive.device(), arguments);
              };
            });
    return new Drive(drive.path(), (BlockDevice) device);
  }
}
