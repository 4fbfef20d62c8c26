package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Pending;

/**
 * The load of {@code demo --wear}, and the lines that show what it does. One thread of its own does
 * both. It ends by itself, since the emulated SSDs lie on a real one.
 */
final class WearShow implements AutoCloseable {
  private static final int WRITE_BYTES = 256 << 10;
  private static final long WRITE_NANOS = TimeUnit.SECONDS.toNanos(1) * WRITE_BYTES / (16 << 20);
  private static final long LINE_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final int LINE_COUNT = 24;

  private final BlockDevice volume;
  private final Supplier<JsonNode> status;

  private final SplittableRandom random = new SplittableRandom(1);
  private final byte[] bytes = new byte[WRITE_BYTES];
  private final Thread thread = Thread.ofPlatform().daemon().name("wear").unstarted(this::run);
  private volatile boolean isClosed;

  private WearShow(BlockDevice volume, Supplier<JsonNode> status) {
    this.volume = volume;
    this.status = status;
  }

  static WearShow start(BlockDevice volume, Supplier<JsonNode> status) {
    WearShow show = new WearShow(volume, status);
    show.thread.start();
    return show;
  }

  private void run() {
    random.nextBytes(bytes);
    try {
      for (int line = 0; line < LINE_COUNT && writeForALine(); line++) {
        System.out.println(line(status.get()));
      }
      if (!isClosed) {
        System.out.println("The writing has ended. The volume is still served.");
      }
    } catch (IOException e) {
      if (!isClosed) {
        System.out.println("The writing has ended: " + e.getMessage());
      }
    }
  }

  /** At random places in the first half. Returns false if it was closed meanwhile. */
  private boolean writeForALine() throws IOException {
    long startNanos = System.nanoTime();
    for (long count = 1; !isClosed && System.nanoTime() - startNanos < LINE_NANOS; count++) {
      long offsetBytes = random.nextLong(volume.sizeBytes() / 2 / WRITE_BYTES) * WRITE_BYTES;
      Pending written = new Pending();
      volume.write(offsetBytes, MemorySegment.ofArray(bytes), written);
      written.await();
      LockSupport.parkNanos(startNanos + count * WRITE_NANOS - System.nanoTime());
    }
    return !isClosed;
  }

  private static String line(JsonNode status) {
    String lives =
        status
            .path("members")
            .valueStream()
            .map(WearText::lifeUsed)
            .collect(Collectors.joining(" "));
    return "life used " + lives + "; fsi " + WearText.separation(status);
  }

  /** Does not wait: closing the volume does, for the write in flight. */
  @Override
  public void close() {
    isClosed = true;
  }
}
