package org.wearaid.daemon.fuse;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Native;

/**
 * A mount in libfuse's hands. One thread at a time receives, any number process, and none does
 * either during {@link #unmount}.
 *
 * <p>jnr-fuse's own {@code mount} will not do: it unmounts from a shutdown hook, in no order with
 * the volume's closing, and its loop cannot be left while a loop device holds the file.
 */
final class Session {
  static final int ENDED = -1;

  private static final Logger LOG = LoggerFactory.getLogger(Session.class);
  private static final int RTLD_NOW = 2;
  private static final int F_SETFL = 4;
  private static final int O_NONBLOCK = 04000;
  private static final int POLLIN = 1;
  private static final Native POLL = Native.libc("poll");

  private final long library;
  private final Path folder;
  private final Operations operations;
  private final Native receive;
  private final Native process;
  private final long channel;
  private final long fuse;
  private final long session;
  private final int descriptor;

  /** Mounts, with the options of the kernel and of libfuse in one list. */
  Session(Path folder, String options, Operations operations) throws IOException {
    this.folder = folder;
    this.operations = operations;
    library = loadLibrary();
    receive = function("fuse_chan_recv", "2.6");
    process = function("fuse_session_process", "2.4");
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment words =
          arena.allocateFrom(JAVA_LONG, text(arena, "wearaid"), text(arena, "-o" + options), 0);
      // A struct fuse_args: the count, the words, and whether libfuse allocated them.
      long arguments = arena.allocateFrom(JAVA_LONG, 2, words.address(), 0).address();
      long path = text(arena, folder.toString());
      channel = function("fuse_mount", "2.6").call(path, arguments);
      MemorySegment table = operations.table(arena);
      fuse =
          channel == 0
              ? 0
              : function("fuse_new", "2.6")
                  .call(channel, arguments, table.address(), table.byteSize(), 0);
      function("fuse_opt_free_args", "2.5").call(arguments);
      if (fuse == 0) {
        if (channel != 0) {
          function("fuse_unmount", "2.6").call(path, channel);
        }
        throw new IOException(
            "cannot mount "
                + folder
                + "; run as root, or install fusermount and use a folder of yours");
      }
    }
    session = function("fuse_get_session", "2.6").call(fuse);
    descriptor = (int) function("fuse_chan_fd", "2.4").call(channel);
    // A request may be withdrawn between the poll and the read.
    Native.libc("fcntl").call(descriptor, F_SETFL, O_NONBLOCK);
  }

  static long loadLibrary() throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      long library = Native.libc("dlopen").call(text(arena, "libfuse.so.2"), RTLD_NOW);
      if (library == 0) {
        throw new IOException("FUSE needs libfuse.so.2; install the packages libfuse2 and fuse3");
      }
      return library;
    }
  }

  /** By version, since libfuse keeps older functions with other arguments under the same names. */
  private Native function(String name, String version) {
    try (Arena arena = Arena.ofConfined()) {
      long address =
          Native.libc("dlvsym").call(library, text(arena, name), text(arena, "FUSE_" + version));
      if (address == 0) {
        throw new UnsatisfiedLinkError("libfuse.so.2 lacks " + name + " of version " + version);
      }
      return new Native(MemorySegment.ofAddress(address));
    }
  }

  private static long text(Arena arena, String text) {
    return arena.allocateFrom(text).address();
  }

  long requestBytes() {
    return function("fuse_chan_bufsize", "2.4").call(channel);
  }

  /** The length of the request that came, 0 if none did in that time, or {@link #ENDED}. */
  int receive(MemorySegment buffer, int waitMillis) {
    try (Arena arena = Arena.ofConfined()) {
      long pollfd = arena.allocateFrom(JAVA_INT, descriptor, POLLIN).address();
      if (POLL.attempt(pollfd, 1, waitMillis) <= 0) {
        return 0;
      }
      long reference = arena.allocateFrom(JAVA_LONG, channel).address();
      int length = (int) receive.call(reference, buffer.address(), buffer.byteSize());
      if (length == -Errno.EAGAIN || length == -Errno.EINTR) {
        return 0;
      }
      return length > 0 ? length : ENDED;
    }
  }

  /** Runs the request's callback on this thread, and replies. */
  void process(MemorySegment buffer, int lengthBytes) {
    if (Handshake.isInit(buffer)) {
      initialise(buffer.asSlice(0, lengthBytes));
    } else {
      process.call(session, buffer.address(), lengthBytes, channel);
    }
  }

  /** libfuse replies on a channel that stands in for the kernel's, so that a flag can be added. */
  private void initialise(MemorySegment request) {
    try (Arena arena = Arena.ofConfined()) {
      ReplyCatcher catcher = new ReplyCatcher();
      long standIn =
          function("fuse_chan_new", "2.6")
              .call(catcher.table(arena).address(), descriptor, requestBytes(), 0);
      if (standIn == 0) {
        process.call(session, request.address(), request.byteSize(), channel);
        warnOfShortReads();
        return;
      }
      process.call(session, request.address(), request.byteSize(), standIn);
      function("fuse_chan_destroy", "2.4").call(standIn);

      MemorySegment reply = catcher.reply(arena);
      if (!Handshake.addAsyncDirectIo(request, reply)) {
        warnOfShortReads();
      }
      long iovec = arena.allocateFrom(JAVA_LONG, reply.address(), reply.byteSize()).address();
      function("fuse_chan_send", "2.4").call(channel, iovec, 1);
    }
  }

  private void warnOfShortReads() {
    LOG.warn(
        "{} has no asynchronous direct I/O, so qemu may read zeroes in place of an error; give it NBD, or aio=threads",
        folder);
  }

  /** Works while the file is open too: whoever holds it gets errors from then on. */
  void unmount() {
    try (Arena arena = Arena.ofConfined()) {
      function("fuse_unmount", "2.6").call(text(arena, folder.toString()), channel);
      function("fuse_destroy", "2.2").call(fuse);
    } finally {
      Reference.reachabilityFence(operations);
    }
  }
}
