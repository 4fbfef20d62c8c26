package org.wearaid.sim.trace;

import java.util.List;

/** Reads the lines of one format, for one pass over one file. */
interface Parser {
  String format();

  /** Whether the line has the format's shape, even if its numbers cannot be taken. */
  boolean fits(Fields line);

  /** Returns false for a sound line that holds no read, write or trim. */
  boolean read(Fields line, Entry entry) throws BadLine;

  Tick tick();

  /** Whether {@link #tick} is a guess. */
  default boolean guessesTick() {
    return false;
  }

  /** What was assumed about the lines so far, in sentences. */
  default List<String> notes() {
    return List.of();
  }
}
