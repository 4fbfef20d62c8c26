package org.wearaid.nbd;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.NoSpaceException;

/**
 * Carries out one request on the device. The device owns it from {@link #start} until it is passed
 * to {@code whenFinished}, which happens once and on any thread. Before and after, the connection's
 * event loop does.
 */
final class Request implements Completion {
  private final BlockDevice device;
  private final Header header;
  private final Buffer buffer;
  private final Consumer<Request> whenFinished;
  private final AtomicBoolean finished = new AtomicBoolean();
  private @Nullable Fault fault;
  private @Nullable Throwable cause;
  private @Nullable ExtentList extents;
  private boolean flushFollows;

  Request(BlockDevice device, Header header, Buffer buffer, Consumer<Request> whenFinished) {
    this.device = device;
    this.header = header;
    this.buffer = buffer;
    this.whenFinished = whenFinished;
  }

  /** The room that a valid request needs in its buffer. */
  static int dataBytes(Header header) {
    return switch (header.command()) {
      case READ, WRITE -> (int) header.lengthBytes();
      case BLOCK_STATUS -> ExtentList.capacityBytes(header);
      default -> 0;
    };
  }

  Header header() {
    return header;
  }

  Buffer buffer() {
    return buffer;
  }

  @Nullable Fault fault() {
    return fault;
  }

  /** What the device reported, if it failed. */
  @Nullable Throwable cause() {
    return cause;
  }

  /** How much of the buffer's data belongs in the reply. */
  int replyBytes() {
    if (fault != null) {
      return 0;
    }
    if (extents != null) {
      return extents.sizeBytes();
    }
    return header.command() == Command.READ ? (int) header.lengthBytes() : 0;
  }

  /** Makes {@link #start} finish with this fault instead of calling the device. */
  void refuse(Fault reason) {
    fault = reason;
  }

  void start() {
    if (fault != null || (header.lengthBytes() == 0 && header.command() != Command.FLUSH)) {
      finish(null);
      return;
    }
    flushFollows = header.has(Header.FUA) && header.command().isChange();
    try {
      callDevice(header.offsetBytes(), header.lengthBytes());
    } catch (RuntimeException | Error e) {
      finish(e); // A device must not throw, but its bug must not leave a client waiting for good.
    }
  }

  private void callDevice(long offsetBytes, long lengthBytes) {
    switch (header.command()) {
      case READ -> device.read(offsetBytes, buffer.data(lengthBytes), this);
      case WRITE -> device.write(offsetBytes, buffer.data(lengthBytes), this);
      case FLUSH -> device.flush(this);
      case TRIM -> device.discard(offsetBytes, lengthBytes, this);
      case WRITE_ZEROES ->
          device.writeZeroes(offsetBytes, lengthBytes, !header.has(Header.NO_HOLE), this);
      case BLOCK_STATUS -> {
        extents = new ExtentList(buffer.payload(dataBytes(header)), lengthBytes);
        device.extents(offsetBytes, lengthBytes, extents, this);
      }
      case DISCONNECT, UNKNOWN -> throw new IllegalStateException("not for a device: " + header);
    }
  }

  @Override
  public void complete(@Nullable IOException failure) {
    if (failure != null) {
      finish(failure);
    } else if (flushFollows) {
      flushFollows = false;
      try {
        device.flush(this);
      } catch (RuntimeException | Error e) {
        finish(e);
      }
    } else if (extents != null && extents.sizeBytes() == 0) {
      finish(new IOException("the device described no extent"));
    } else {
      finish(null);
    }
  }

  private void finish(@Nullable Throwable failure) {
    if (!finished.compareAndSet(false, true)) {
      return;
    }
    if (failure != null) {
      cause = failure;
      fault = failure instanceof NoSpaceException ? Fault.NO_SPACE : Fault.DEVICE_FAILED;
    }
    whenFinished.accept(this);
  }
}
