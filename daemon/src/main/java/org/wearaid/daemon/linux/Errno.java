package org.wearaid.daemon.linux;

import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** Linux's error numbers. */
public final class Errno {
  public static final int EPERM = 1;
  public static final int ENOENT = 2;
  public static final int EINTR = 4;
  public static final int EIO = 5;
  public static final int ENXIO = 6;
  public static final int EAGAIN = 11;
  public static final int EACCES = 13;
  public static final int EBUSY = 16;
  public static final int ENOSPC = 28;
  public static final int EOPNOTSUPP = 95;
  public static final int ENOTCONN = 107;
  public static final int EINPROGRESS = 115;

  private Errno() {}

  /** Returns a result, or throws if it is minus an error number. */
  public static int check(String action, int result) throws IOException {
    if (result >= 0) {
      return result;
    }
    long text = Native.libc("strerror").call(-result);
    String reason = MemorySegment.ofAddress(text).reinterpret(Integer.MAX_VALUE).getString(0);
    String remedy = result == -EPERM || result == -EACCES ? "; run this as root" : "";
    throw new IOException("cannot " + action + ": " + reason + remedy);
  }
}
