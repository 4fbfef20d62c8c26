package org.wearaid.nbd;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Owns the descriptor of a socket whose calls wait. Safe for any thread: calls share a lock that
 * closing takes alone, so that none can reach a later descriptor of the same number.
 */
final class BlockingSocket implements ByteChannel {
  private final int fd;
  private final AtomicBoolean open = new AtomicBoolean(true);
  private final ReadWriteLock inUse = new ReentrantReadWriteLock();

  private interface Call {
    int make() throws Libc.Failure;
  }

  BlockingSocket(int fd) {
    this.fd = fd;
  }

  BlockingSocket accept() throws IOException {
    return new BlockingSocket(whileOpen(() -> Libc.accept(fd)));
  }

  @Override
  public int read(ByteBuffer target) throws IOException {
    if (!target.hasRemaining()) {
      return 0;
    }
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment bytes = arena.allocate(target.remaining());
      int count = whileOpen(() -> Libc.receive(fd, bytes));
      if (!isOpen()) {
        throw new ClosedChannelException(); // Not the end of what the peer had to say.
      }
      target.put(bytes.asSlice(0, count).asByteBuffer());
      return count == 0 ? -1 : count;
    }
  }

  @Override
  public int write(ByteBuffer source) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment bytes =
          arena.allocate(source.remaining()).copyFrom(MemorySegment.ofBuffer(source));
      int count = whileOpen(() -> Libc.send(fd, bytes));
      source.position(source.position() + count);
      return count;
    }
  }

  private int whileOpen(Call call) throws IOException {
    inUse.readLock().lock();
    try {
      while (isOpen()) {
        try {
          return call.make();
        } catch (Libc.Failure e) {
          if (e.errno != Libc.EINTR && isOpen()) {
            throw e;
          }
        }
      }
      throw new ClosedChannelException();
    } finally {
      inUse.readLock().unlock();
    }
  }

  @Override
  public boolean isOpen() {
    return open.get();
  }

  @Override
  public void close() throws IOException {
    if (open.getAndSet(false)) {
      Libc.shutdown(fd); // Ends the calls that wait.
      inUse.writeLock().lock();
      try {
        Libc.close(fd);
      } finally {
        inUse.writeLock().unlock();
      }
    }
  }
}
