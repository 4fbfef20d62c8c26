package org.wearaid.daemon.fuse;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.NoSpaceException;
import org.wearaid.block.Pending;

/**
 * One opening of the volume's file: a file's rules on top of a device of any alignment. Calls
 * block, and any thread may make them.
 *
 * <p>After a failed write every sync fails. Linux splits a long write, and reports it as short if a
 * later piece fails; a loop device takes a short write for a whole one. Failing one sync would not
 * do, since it might be another partition's. The exception is a program that finds no space: it
 * learns of that from the write, and may go on when there is room.
 */
final class VolumeFile {
  private final BlockDevice device;
  private final BooleanSupplier isCallerAProgram;
  private volatile boolean hasLostWrite;

  /** The supplier is asked on the thread of a write that has failed. */
  VolumeFile(BlockDevice device, BooleanSupplier isCallerAProgram) {
    this.device = device;
    this.isCallerAProgram = isCallerAProgram;
  }

  /** How much of the range lies before the end. */
  long within(long offsetBytes, long lengthBytes) {
    return Math.clamp(device.sizeBytes() - offsetBytes, 0, lengthBytes);
  }

  /** Returns the count of bytes, which is short only at the end. */
  int read(long offsetBytes, MemorySegment target) throws IOException {
    long count = within(offsetBytes, target.byteSize());
    if (count > 0) {
      await(done -> device.read(offsetBytes, target.asSlice(0, count), done));
    }
    return (int) count;
  }

  /** Returns the count of bytes, which is short only at the end. */
  int write(long offsetBytes, MemorySegment source) throws IOException {
    long count = within(offsetBytes, source.byteSize());
    if (count == 0) {
      throw new NoSpaceException("a write starts past the end of the volume");
    }
    try {
      await(done -> device.write(offsetBytes, source.asSlice(0, count), done));
    } catch (IOException | RuntimeException | Error e) {
      if (!(e instanceof NoSpaceException && isCallerAProgram.getAsBoolean())) {
        hasLostWrite = true;
      }
      throw e;
    }
    return (int) count;
  }

  void zero(long offsetBytes, long lengthBytes, boolean mayUnmap) throws IOException {
    long count = within(offsetBytes, lengthBytes);
    if (count > 0) {
      await(done -> device.writeZeroes(offsetBytes, count, mayUnmap, done));
    }
  }

  void sync() throws IOException {
    await(device::flush);
    if (hasLostWrite) {
      throw new IOException("a write failed since the file was opened; open or attach it again");
    }
  }

  private static void await(Consumer<Completion> request) throws IOException {
    Pending pending = new Pending();
    request.accept(pending);
    pending.await();
  }
}
