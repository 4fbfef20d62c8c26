package org.wearaid.array;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;

/** The pages of a drive with a write cache. A page's array is never changed once it is stored. */
final class VolatileStore {
  static final int PAGE_BYTES = 4096;
  static final byte[] ZEROES = new byte[PAGE_BYTES];

  private static final int SECTOR_BYTES = 512;

  record Write(long serial, int page, @SuppressWarnings("ArrayRecordComponent") byte[] content) {}

  private final byte[][] durable;
  private final byte[][] visible;
  private final List<Write> unflushed = new ArrayList<>();
  private long serial;

  VolatileStore(int pageCount) {
    durable = new byte[pageCount][];
    Arrays.fill(durable, ZEROES);
    visible = durable.clone();
  }

  int pageCount() {
    return durable.length;
  }

  byte[] read(long page) {
    return visible[(int) page];
  }

  byte[] readDurable(long page) {
    return durable[(int) page];
  }

  void write(long page, byte[] content) {
    visible[(int) page] = content;
    unflushed.add(new Write(++serial, (int) page, content));
  }

  /** Changes the medium itself, as decay does. */
  void damage(long page, byte[] content) {
    unflushed.removeIf(write -> write.page() == page);
    durable[(int) page] = content;
    visible[(int) page] = content;
  }

  long serial() {
    return serial;
  }

  List<Write> unflushed() {
    return unflushed;
  }

  void flushUpTo(long lastSerial) {
    int count = 0;
    for (; count < unflushed.size() && unflushed.get(count).serial() <= lastSerial; count++) {
      durable[unflushed.get(count).page()] = unflushed.get(count).content();
    }
    unflushed.subList(0, count).clear();
  }

  /** Keeps any part of what was not flushed, in any order, sector by sector. */
  void losePower(RandomGenerator random) {
    double keep = new double[] {0, 0.5, 0.9, 0.99, 1}[random.nextInt(5)];
    double tear = new double[] {0, 0.02, 0.3}[random.nextInt(3)];
    if (random.nextBoolean()) {
      Collections.shuffle(unflushed, random);
    }
    for (Write write : unflushed) {
      if (random.nextDouble() < keep) {
        boolean torn = random.nextDouble() < tear;
        durable[write.page()] = torn ? torn(write, random.nextInt()) : write.content();
      }
    }
    loseCache();
  }

  void loseCache() {
    unflushed.clear();
    System.arraycopy(durable, 0, visible, 0, durable.length);
  }

  private byte[] torn(Write write, int newSectors) {
    byte[] mixed = durable[write.page()].clone();
    for (int at = 0; at < PAGE_BYTES; at += SECTOR_BYTES) {
      if (((newSectors >>> (at / SECTOR_BYTES)) & 1) != 0) {
        System.arraycopy(write.content(), at, mixed, at, SECTOR_BYTES);
      }
    }
    return mixed;
  }

  VolatileStore copy() {
    VolatileStore copy = new VolatileStore(visible.length);
    System.arraycopy(visible, 0, copy.durable, 0, visible.length);
    System.arraycopy(visible, 0, copy.visible, 0, visible.length);
    return copy;
  }
}
