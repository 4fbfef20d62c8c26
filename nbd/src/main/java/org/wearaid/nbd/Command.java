package org.wearaid.nbd;

/** The kinds of request. */
enum Command {
  READ,
  WRITE,
  DISCONNECT,
  FLUSH,
  TRIM,
  WRITE_ZEROES,
  BLOCK_STATUS,
  UNKNOWN;

  static Command of(int type) {
    return switch (type) {
      case 0 -> READ;
      case 1 -> WRITE;
      case 2 -> DISCONNECT;
      case 3 -> FLUSH;
      case 4 -> TRIM;
      case 6 -> WRITE_ZEROES;
      case 7 -> BLOCK_STATUS;
      default -> UNKNOWN;
    };
  }

  boolean isChange() {
    return this == WRITE || this == TRIM || this == WRITE_ZEROES;
  }
}
