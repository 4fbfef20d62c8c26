package org.wearaid.array.map;

import java.util.concurrent.atomic.AtomicInteger;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.StreamKind;

/**
 * One life of a segment, from when a stream takes it until it is discarded. The loop's lock owns
 * its state; a pin is taken under the lock and let go from any thread.
 */
public final class Segment {
  /** The last sequence of a segment that is not sealed. */
  static final long OPEN = Long.MAX_VALUE;

  private final int number;
  private final long life;
  private final Layout layout;
  private final StreamKind stream;
  private final AtomicInteger pins = new AtomicInteger();

  long lastSequence = OPEN;
  long sealedMillis;
  long birthMillis;
  int unreadablePages;
  int livePages;
  boolean unsaved;
  volatile boolean condemned;

  public Segment(Position start, StreamKind stream) {
    this.number = start.segment();
    this.life = start.life();
    this.layout = start.layout();
    this.stream = stream;
  }

  public int number() {
    return number;
  }

  public long life() {
    return life;
  }

  public Layout layout() {
    return layout;
  }

  public StreamKind stream() {
    return stream;
  }

  public Position position(int row) {
    return new Position(number, row, life, layout);
  }

  public boolean isMetadata() {
    return stream == StreamKind.METADATA;
  }

  public boolean isSealed() {
    return lastSequence != OPEN;
  }

  /** The sequence of its summary; higher than any other while it is open. */
  public long lastSequence() {
    return lastSequence;
  }

  /** The pages that the map, or for metadata the checkpoint, still points to. */
  public int livePages() {
    return livePages;
  }

  /** No live page of it was written before this date on the array's calendar; 0 if unknown. */
  public long birthMillis() {
    return birthMillis;
  }

  /** How many of its pages the members could not return, and were given again. */
  public int unreadablePages() {
    return unreadablePages;
  }

  /** Whether it is empty and on its way to be discarded. */
  public boolean isCondemned() {
    return condemned;
  }

  /** Keeps it from being discarded. */
  public void pin() {
    pins.incrementAndGet();
  }

  /** Returns whether that lets it be discarded. */
  public boolean unpin() {
    return pins.decrementAndGet() == 0 && condemned;
  }

  public boolean isPinned() {
    return pins.get() > 0;
  }
}
