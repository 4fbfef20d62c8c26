package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Geometry;
import org.wearaid.erasure.Level;

/** Reads wait for buffers instead of taking more, and every request is answered after a fault. */
class BufferBoundTest {
  private static final int PAGE = Rig.PAGE;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void manyDegradedReadsStayWithinThePool(boolean membersFailReads) throws IOException {
    Rig rig = new Rig(new World(1), Level.RAID6, 12, new Geometry(64, 24, 32, 16));
    rig.create(0.6);
    rig.open();
    byte[] content = rig.store(0, 256 * PAGE);
    rig.close();
    rig.world.bufferBytes = 4 << 20;
    rig.open(membersFailReads ? rig.without() : rig.without(3, 4), OpenMode.READ_ONLY);
    rig.drives.subList(3, 5).forEach(drive -> drive.dead = true);

    List<byte[]> targets = Stream.generate(() -> new byte[content.length]).limit(32).toList();
    var reads =
        Futures.all(
            targets.stream()
                .map(
                    target ->
                        Futures.of(done -> rig.volume.read(0, MemorySegment.ofArray(target), done)))
                .toList());
    long[] mostBytes = {0};
    rig.world.runUntil(
        () -> {
          mostBytes[0] = Math.max(mostBytes[0], rig.world.buffers.lentBytes());
          return reads.isDone();
        });

    assertThat(reads.join()).allMatch(Optional::isEmpty);
    assertThat(targets).allMatch(target -> Arrays.equals(target, content));
    assertThat(mostBytes[0]).isBetween(1L << 20, rig.world.bufferBytes);
    assertThat(rig.world.buffers.lentBytes()).isZero();
  }

  @Test
  void aReadThatFaultsIsAnsweredOnlyOnceItsOtherPartsHaveEnded() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 4);
    rig.world.outlivesFaults = true;
    rig.store(0, 40 * PAGE);
    rig.drives.forEach(drive -> drive.hang(100));
    rig.drives.get(1).throwsOnRead = true;
    byte[] target = new byte[40 * PAGE];
    var read =
        Futures.of(
            done ->
                rig.volume.read(
                    0,
                    MemorySegment.ofArray(target),
                    failure -> {
                      Arrays.fill(target, (byte) 0);
                      done.complete(failure);
                    }));

    var _ = rig.world.await(read);
    rig.world.runFor(1000);
    assertThat(target).containsOnly(0);
    assertThatIOException()
        .isThrownBy(() -> rig.write(0, new byte[PAGE]))
        .withMessageContaining("internal fault");
    assertThatIOException().isThrownBy(rig::flush).withMessageContaining("internal fault");
    assertThatIOException().isThrownBy(rig::close).withMessageContaining("internal fault");
  }

  @Test
  void anAgentThatKeepsThrowingKeepsNoOtherFromItsTurn() {
    Loop loop = new Loop();
    List<Throwable> faults = new ArrayList<>();
    loop.add(
        () -> {
          throw new IllegalStateException("a bug");
        });
    loop.add(() -> 1);
    assertThat(loop.runOnce(faults::add)).isOne();
    assertThat(faults).hasSize(1);
  }

  @Test
  void aBufferHasOneOwnerAndWaitsForAHungDrive() {
    Buffers pool = new Buffers(1 << 20, Arena.ofAuto());
    MemorySegment buffer = pool.take(4);
    MemorySegment part = buffer.asSlice(PAGE, PAGE);
    pool.withhold(part);
    pool.give(buffer);
    assertThat(pool.take(4).asOverlappingSlice(buffer)).isEmpty();
    pool.release(part);
    assertThat(pool.lentBytes()).isEqualTo(4 * PAGE);
    assertThatThrownBy(() -> pool.give(buffer)).hasMessageContaining("twice");
  }
}
