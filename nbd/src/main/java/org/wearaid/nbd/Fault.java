package org.wearaid.nbd;

/** Why a request did not succeed: the protocol's error number, and words for structured replies. */
enum Fault {
  UNKNOWN_COMMAND(Errno.EINVAL, "the command is not supported"),
  UNKNOWN_FLAG(Errno.EINVAL, "a flag does not apply to this command"),
  NO_CONTEXT(Errno.EINVAL, "no metadata context was selected"),
  EMPTY_RANGE(Errno.EINVAL, "the range is empty"),
  TOO_LONG(Errno.EINVAL, "the payload is longer than the maximum"),
  UNALIGNED(Errno.EINVAL, "the range is not aligned to the minimum block size"),
  PAST_END(Errno.EINVAL, "the range goes past the end of the export"),
  WRITE_PAST_END(Errno.ENOSPC, "the write goes past the end of the export"),
  READ_ONLY(Errno.EPERM, "the export is read-only"),
  NO_SPACE(Errno.ENOSPC, "the storage under the export is full"),
  DEVICE_FAILED(Errno.EIO, "the device failed the request; see the server's log");

  final int errno;
  final String asciiText;

  Fault(int errno, String asciiText) {
    this.errno = errno;
    this.asciiText = asciiText;
  }

  private static final class Errno {
    static final int EPERM = 1;
    static final int EIO = 5;
    static final int EINVAL = 22;
    static final int ENOSPC = 28;
  }
}
