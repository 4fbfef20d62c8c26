package org.wearaid.daemon.fuse;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.NoSpaceException;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Native;
import ru.serce.jnrfuse.FuseFillDir;
import ru.serce.jnrfuse.FuseStubFS;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.FuseFileInfo;
import ru.serce.jnrfuse.struct.Statvfs;

/**
 * A folder with one file, as libfuse's callbacks. Several threads call them at once.
 *
 * <p>None may throw: jnr would return 0 in its place, which FUSE takes for success.
 */
final class Operations extends FuseStubFS {
  private static final Logger LOG = LoggerFactory.getLogger(Operations.class);
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final int PAGE_BYTES = 4096;
  private static final int O_DSYNC = 010000;
  private static final int KEEP_SIZE = 0x01;
  private static final int PUNCH_HOLE = 0x02;
  private static final int ZERO_RANGE = 0x10;
  private static final int FLAGS_FIELD = 6;
  private static final int PF_KTHREAD = 0x200000;

  private final String name;
  private final BlockDevice device;
  private final int user = (int) Native.libc("geteuid").call();
  private final int group = (int) Native.libc("getegid").call();
  private final long mountSeconds = Instant.now().getEpochSecond();
  private final Map<Long, VolumeFile> openFiles = new ConcurrentHashMap<>();
  private final AtomicLong lastHandle = new AtomicLong();
  private final AtomicLong failureCount = new AtomicLong();
  private volatile long loggedNanos = System.nanoTime() - QUIET_NANOS;

  @FunctionalInterface
  private interface Callback {
    int run() throws IOException;
  }

  Operations(String name, BlockDevice device) {
    this.name = name;
    this.device = device;
  }

  /** A {@code struct fuse_operations}, whose functions work while this object is reachable. */
  MemorySegment table(Arena arena) {
    byte[] bytes = new byte[Struct.size(fuseOperations)];
    Struct.getMemory(fuseOperations).get(0, bytes, 0, bytes.length);
    return arena.allocate(bytes.length, Long.BYTES).copyFrom(MemorySegment.ofArray(bytes));
  }

  @Override
  public int getattr(String path, FileStat stat) {
    return guard(
        () -> {
          boolean isFolder = path.equals("/");
          if (!isFolder && !path.equals("/" + name)) {
            return -Errno.ENOENT;
          }
          int fileMode = FileStat.S_IFREG | (device.isReadOnly() ? 0400 : 0600);
          stat.st_mode.set(isFolder ? FileStat.S_IFDIR | 0500 : fileMode);
          stat.st_nlink.set(isFolder ? 2 : 1);
          stat.st_uid.set(user);
          stat.st_gid.set(group);
          stat.st_size.set(isFolder ? 0 : device.sizeBytes());
          stat.st_blocks.set(isFolder ? 0 : device.sizeBytes() / 512);
          stat.st_atim.tv_sec.set(mountSeconds);
          stat.st_mtim.tv_sec.set(mountSeconds);
          stat.st_ctim.tv_sec.set(mountSeconds);
          return 0;
        });
  }

  @Override
  public int readdir(String path, Pointer list, FuseFillDir fill, long offset, FuseFileInfo info) {
    return guard(
        () -> {
          for (String entry : new String[] {".", "..", name}) {
            fill.apply(list, entry, null, 0);
          }
          return 0;
        });
  }

  /** A loop device offers discard only if this gives a block size. */
  @Override
  public int statfs(String path, Statvfs stat) {
    return guard(
        () -> {
          stat.f_bsize.set(PAGE_BYTES);
          stat.f_frsize.set(PAGE_BYTES);
          stat.f_blocks.set(device.sizeBytes() / PAGE_BYTES);
          stat.f_namemax.set(255);
          return 0;
        });
  }

  /** To pretend would be worse: cp skips zeroes, trusting that the old content is gone. */
  @Override
  public int truncate(String path, long sizeBytes) {
    return sizeBytes == device.sizeBytes() ? 0 : -Errno.EPERM;
  }

  @Override
  public int open(String path, FuseFileInfo info) {
    return guard(
        () -> {
          long handle = lastHandle.incrementAndGet();
          openFiles.put(handle, new VolumeFile(device, this::isCallerAProgram));
          info.fh.set(handle);
          return 0;
        });
  }

  @Override
  public int release(String path, FuseFileInfo info) {
    return guard(() -> openFiles.remove(info.fh.get()) == null ? -Errno.EIO : 0);
  }

  @Override
  public int read(String path, Pointer buffer, long length, long offset, FuseFileInfo info) {
    return guard(() -> file(info).read(offset, segment(buffer, length)));
  }

  @Override
  public int write(String path, Pointer buffer, long length, long offset, FuseFileInfo info) {
    return guard(
        () -> {
          int count = file(info).write(offset, segment(buffer, length));
          // Under direct_io, Linux sends no fsync for O_SYNC and O_DSYNC. Both have this bit.
          if ((info.flags.get() & O_DSYNC) != 0) {
            file(info).sync();
          }
          return count;
        });
  }

  @Override
  public int fsync(String path, int isDataOnly, FuseFileInfo info) {
    return guard(
        () -> {
          file(info).sync();
          return 0;
        });
  }

  @Override
  public int fallocate(String path, int mode, long offset, long length, FuseFileInfo info) {
    return guard(
        () -> {
          VolumeFile file = file(info);
          if ((mode & KEEP_SIZE) == 0 && file.within(offset, length) < length) {
            return -Errno.ENOSPC;
          }
          switch (mode & ~KEEP_SIZE) {
            case 0 -> {} // Every address can be written as it is.
            case PUNCH_HOLE -> file.zero(offset, length, true);
            case ZERO_RANGE -> file.zero(offset, length, false);
            default -> {
              return -Errno.EOPNOTSUPP;
            }
          }
          return 0;
        });
  }

  /** False for a thread of the kernel's, such as a loop device's, and in any doubt. */
  private boolean isCallerAProgram() {
    try {
      // The id is 0 for a caller outside this process's namespace, and /proc has no such entry.
      String stat =
          Files.readString(
              Path.of("/proc/" + getContext().pid.get() + "/stat"), StandardCharsets.ISO_8859_1);
      String[] afterName = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
      return (Long.parseLong(afterName[FLAGS_FIELD]) & PF_KTHREAD) == 0;
    } catch (IOException | RuntimeException | LinkageError _) {
      return false;
    }
  }

  private VolumeFile file(FuseFileInfo info) {
    return Objects.requireNonNull(openFiles.get(info.fh.get()));
  }

  private static MemorySegment segment(Pointer buffer, long lengthBytes) {
    return MemorySegment.ofAddress(buffer.address()).reinterpret(lengthBytes);
  }

  private int guard(Callback callback) {
    try {
      return callback.run();
    } catch (IOException | RuntimeException | Error e) {
      long count = failureCount.incrementAndGet();
      if (System.nanoTime() - loggedNanos >= QUIET_NANOS) {
        loggedNanos = System.nanoTime();
        LOG.warn(
            "A FUSE request failed ({} so far): {}",
            count,
            e instanceof IOException ? e.getMessage() : e.toString());
      }
      return e instanceof NoSpaceException ? -Errno.ENOSPC : -Errno.EIO;
    }
  }
}
