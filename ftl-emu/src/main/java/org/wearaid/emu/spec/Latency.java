package org.wearaid.emu.spec;

/** How long a chip is busy with a page read, a page program and a block erase. */
public record Latency(int readMicros, int programMicros, int eraseMicros) {
  private static final int MAX_MICROS = 1_000_000;

  public Latency {
    if (Math.min(readMicros, Math.min(programMicros, eraseMicros)) < 0
        || Math.max(readMicros, Math.max(programMicros, eraseMicros)) > MAX_MICROS) {
      throw new IllegalArgumentException("a latency lies between 0 and 1 second");
    }
  }
}
