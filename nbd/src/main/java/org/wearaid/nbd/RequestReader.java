package org.wearaid.nbd;

import io.netty.buffer.ByteBuf;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.BlockDevice;

/**
 * Cuts an inbox into requests, one at a time. A request gets a buffer only once it is checked and
 * the allowance has room, and a refused one gets none for its data. Owned by the connection's event
 * loop.
 */
final class RequestReader {
  /** Where the reader stands. */
  enum State {
    /** {@link #current} is complete. */
    READY,
    NEEDS_INPUT,
    NEEDS_ROOM,
    /** No request will follow: the client said so, sent garbage, or was given up. */
    ENDED
  }

  private final BlockDevice device;
  private final Features features;
  private final Inbox inbox;
  private final Allowance allowance;
  private final Consumer<Request> whenFinished;
  private @Nullable Request current;
  private boolean ended;

  RequestReader(
      BlockDevice device,
      Features features,
      Inbox inbox,
      Allowance allowance,
      Consumer<Request> whenFinished) {
    this.device = device;
    this.features = features;
    this.inbox = inbox;
    this.allowance = allowance;
    this.whenFinished = whenFinished;
  }

  /** Reads on until the current request is complete, or cannot be yet. */
  State advance() {
    if (ended) {
      inbox.clear();
      return State.ENDED;
    }
    if (current == null) {
      ByteBuf in = inbox.unread();
      if (!in.isReadable(Header.BYTES)) {
        return State.NEEDS_INPUT;
      }
      Header header = Header.at(in, in.readerIndex());
      if (header == null || header.command() == Command.DISCONNECT) {
        end();
        return State.ENDED;
      }
      if (!begin(header)) {
        return State.NEEDS_ROOM;
      }
    }
    return inbox.drain() == 0 ? State.READY : State.NEEDS_INPUT;
  }

  private boolean begin(Header header) {
    Fault fault = header.check(device, features);
    Buffer buffer = allowance.take(fault == null ? Request.dataBytes(header) : 0);
    if (buffer == null) {
      return false;
    }
    current = new Request(device, header, buffer, whenFinished);
    inbox.unread().skipBytes(Header.BYTES);
    if (fault != null) {
      current.refuse(fault);
      inbox.skip(isSkippable(header) ? header.payloadBytes() : 0);
    } else if (header.payloadBytes() > 0) {
      inbox.divert(buffer.payload((int) header.payloadBytes()));
    }
    return true;
  }

  Request current() {
    return Objects.requireNonNull(current);
  }

  /** Hands the current request, with its buffer, over to the caller. */
  void consume() {
    Header header = current().header();
    current = null;
    if (!isSkippable(header)) {
      end();
    }
  }

  /** Drops all that has not been consumed, and all that may still arrive. */
  void end() {
    ended = true;
    inbox.clear();
    if (current != null) {
      allowance.giveBack(current.buffer());
      current = null;
    }
  }

  /** Whether the requests still in the inbox lead up to a disconnect request. */
  boolean seesDisconnect() {
    if (ended || inbox.drain() > 0) {
      return false;
    }
    ByteBuf in = inbox.unread();
    for (long index = in.readerIndex(); index + Header.BYTES <= in.writerIndex(); ) {
      Header header = Header.at(in, (int) index);
      if (header == null || header.command() == Command.DISCONNECT) {
        return header != null;
      }
      index += Header.BYTES + header.payloadBytes();
    }
    return false;
  }

  private static boolean isSkippable(Header header) {
    return header.payloadBytes() <= Limits.MAX_SKIPPED_BYTES;
  }
}
