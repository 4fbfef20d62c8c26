package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.ExtentSink;
import org.wearaid.erasure.Level;

/** A task of the tier throws: here since a client's sink does, or a drive. */
class CacheFaultTest {
  private static final Geometry CACHE = new Geometry(24, 21, 32, 8);
  private static final int HOT_BYTES = 40 * PAGE;
  private static final int HOLE_AT = 2 * HOT_BYTES;
  private static final ExtentSink THROWING =
      (_, _) -> {
        throw new IllegalStateException("a bug");
      };

  private final List<Optional<IOException>> answers = new ArrayList<>();
  private final Completion noted = failure -> answers.add(Optional.ofNullable(failure));
  private Rig rig;
  private List<Drive> cache;
  private byte[] content;

  @BeforeEach
  void makeTheFirstPagesDirty() throws IOException {
    rig = Rig.open(Level.MIRROR, 2);
    rig.world.outlivesFaults = true;
    rig.volume.configure(settings -> settings.withCacheAdmit(AdmitPolicy.LRU, null));
    content = rig.store(0, HOLE_AT);
    cache = List.of(rig.addCacheDrive(CACHE), rig.addCacheDrive(CACHE));
    rig.volume.addCache(cache, CACHE);
    rig.world.runFor(300);
    System.arraycopy(rig.store(0, HOT_BYTES), 0, content, 0, HOT_BYTES);
  }

  private void assertErrors(int count) {
    rig.world.runUntil(() -> answers.size() >= count);
    rig.world.runFor(1000);
    assertThat(answers)
        .hasSize(count)
        .allSatisfy(each -> assertThat(each.orElseThrow()).hasMessageContaining("internal fault"));
  }

  private void assertClosesAndLosesNothing() throws IOException {
    assertThat(rig.volume.status().state()).isEqualTo(ArrayStatus.State.FAILED);
    assertThatIOException().isThrownBy(rig::close).withMessageContaining("internal fault");
    rig.open(Stream.concat(rig.without().stream(), cache.stream()).toList(), OpenMode.READ_WRITE);
    assertThat(rig.read(0, content.length)).isEqualTo(content);
  }

  @Test
  void requestThatThrowsAndThoseBehindItGetErrors() throws IOException {
    MemorySegment page = MemorySegment.ofArray(new byte[PAGE]);
    rig.drives.forEach(drive -> drive.hang(100));
    rig.volume.read(HOT_BYTES, page, noted);
    rig.volume.extents(0, PAGE, THROWING, noted);
    rig.volume.write(HOT_BYTES, page, noted);
    rig.volume.discard(HOT_BYTES, PAGE, noted);
    rig.volume.flush(noted);

    assertErrors(5);
    assertClosesAndLosesNothing();
  }

  @Test
  void readsAreAnsweredOnlyOnceBothTiersHaveLetGoOfTheirBuffers() throws IOException {
    byte[] target = new byte[HOLE_AT];
    rig.drives.forEach(drive -> drive.hang(100));
    rig.cacheDrives.forEach(drive -> drive.hang(400));
    rig.volume.read(
        0,
        MemorySegment.ofArray(target),
        failure -> {
          Arrays.fill(target, (byte) 0);
          noted.complete(failure);
        });
    rig.volume.discard(0, PAGE, noted);
    rig.volume.extents(0, PAGE, THROWING, noted);

    rig.world.runFor(300);
    assertThat(answers).isEmpty();
    assertErrors(3);
    assertThat(target).isEqualTo(new byte[HOLE_AT]);
    assertClosesAndLosesNothing();
  }

  /** The tier's read of the members throws at its last piece, with the others under way. */
  @Test
  void readThatAnArrayBreaksOffIsAnsweredOnlyOnceItsDrivesHaveAnswered() throws IOException {
    rig.close();
    Drive member = rig.drive(0);
    AtomicInteger readsLeft = new AtomicInteger(Integer.MAX_VALUE);
    InvocationHandler failing =
        (_, method, arguments) -> {
          if (method.getName().equals("readsInline") && readsLeft.decrementAndGet() == 0) {
            throw new OutOfMemoryError("no buffer");
          }
          return method.invoke(member.device(), arguments);
        };
    Object device =
        Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {BlockDevice.class}, failing);
    Drive faulty = new Drive(member.path(), (BlockDevice) device);
    rig.open(List.of(faulty, cache.getFirst(), cache.getLast()), OpenMode.READ_WRITE);
    rig.world.runFor(3000);
    byte[] target = new byte[HOT_BYTES];
    rig.drives.getFirst().hang(400);
    readsLeft.set(2);

    rig.volume.read(
        HOT_BYTES,
        MemorySegment.ofArray(target),
        failure -> {
          assertThat(target).isNotEqualTo(new byte[HOT_BYTES]);
          Arrays.fill(target, (byte) 0);
          noted.complete(failure);
        });

    assertErrors(1);
    assertThat(target).isEqualTo(new byte[HOT_BYTES]);
    assertClosesAndLosesNothing();
  }

  @Test
  void buffersOfAWriteBackReturnToThePoolOnceItsReadsHaveEnded() throws IOException {
    int batchPages = (int) (rig.volume.cache().capacityBytes() / PAGE * 8 / 7 / 32);
    Buffers pool = rig.world.buffers;
    rig.world.runFor(3000);
    long lentBytes = pool.lentBytes();
    rig.cacheDrives.forEach(drive -> drive.hang(400));
    rig.volume.drainCache();
    rig.volume.extents(0, PAGE, THROWING, noted);

    assertThat(pool.lentBytes()).isGreaterThanOrEqualTo(lentBytes + (long) batchPages * PAGE);
    rig.world.runUntil(() -> !answers.isEmpty());
    assertThat(pool.lentBytes()).isEqualTo(lentBytes);
  }

  @Test
  void writeIsAnsweredOnlyOnceItsSourceIsNoLongerRead() throws IOException {
    // Part of a page waits for the rest of it to be read.
    byte[] source = Arrays.copyOfRange(content, HOT_BYTES, HOT_BYTES + 512);
    rig.drives.forEach(drive -> drive.hang(400));
    rig.volume.write(
        HOT_BYTES,
        MemorySegment.ofArray(source),
        failure -> {
          Arrays.fill(source, (byte) 0);
          noted.complete(failure);
        });
    rig.volume.extents(0, PAGE, THROWING, noted);

    assertErrors(2);
    assertClosesAndLosesNothing();
  }

  @Test
  void completionThatThrowsIsNotCalledAgainAndKeepsNoOtherWaiting() throws IOException {
    Completion throwing =
        failure -> {
          noted.complete(failure);
          throw new IllegalStateException("a bug");
        };
    rig.volume.read(0, MemorySegment.ofArray(new byte[PAGE]), throwing);
    rig.volume.discard(0, PAGE, throwing);
    rig.volume.discard(0, PAGE, noted);

    rig.world.runUntil(() -> !answers.isEmpty());
    assertThat(answers.removeFirst()).isEmpty();
    assertErrors(2);
    assertClosesAndLosesNothing();
  }

  @Test
  void errorIsPassedOnAndLeavesNoRequestUnanswered() throws IOException {
    ExtentSink overflowing =
        (_, _) -> {
          throw new StackOverflowError();
        };
    assertThatThrownBy(() -> rig.volume.extents(0, PAGE, overflowing, noted))
        .isInstanceOf(StackOverflowError.class);
    rig.volume.flush(noted);

    assertErrors(2);
    assertClosesAndLosesNothing();
  }

  @Test
  void faultDuringAWriteBackEndsTheRemovalAndKeepsTheDirtyPages() throws IOException {
    rig.volume.drainCache();
    rig.volume.extents(0, PAGE, THROWING, noted);

    assertThatIOException().isThrownBy(rig.volume::removeCache).withMessageContaining("fault");
    assertErrors(1);
    assertClosesAndLosesNothing();
  }
}
