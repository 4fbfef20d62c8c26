package org.wearaid.array.map;

import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the leaves in memory, and chooses which is to go: the longest in the queue that has not
 * been used since it last had its turn. Owned by the loop's lock.
 */
final class LeafCache {
  private static final int MOST_BUCKETS = 1 << 24;

  private final @Nullable Leaf[] buckets;
  private final Queue<Leaf> queue = new ArrayDeque<>();
  private long size;

  /** The buckets never grow, which would hold up every request. */
  LeafCache(long usualLeaves) {
    buckets = new Leaf[Math.clamp(usualLeaves, 1, MOST_BUCKETS) | 1];
  }

  long size() {
    return size;
  }

  private int bucketOf(long index) {
    return (int) (index < buckets.length ? index : index % buckets.length);
  }

  @Nullable Leaf get(long index) {
    Leaf leaf = buckets[bucketOf(index)];
    while (leaf != null && leaf.index != index) {
      leaf = leaf.nextInBucket;
    }
    if (leaf != null) {
      leaf.wasUsed = true;
    }
    return leaf;
  }

  void add(Leaf leaf) {
    leaf.nextInBucket = buckets[bucketOf(leaf.index)];
    buckets[bucketOf(leaf.index)] = leaf;
    size++;
    enqueue(leaf);
  }

  private void enqueue(Leaf leaf) {
    leaf.isQueued = true;
    queue.add(leaf);
  }

  void pin(Leaf leaf) {
    leaf.pins++;
  }

  void unpin(Leaf leaf) {
    if (--leaf.pins == 0 && !leaf.isQueued) {
      enqueue(leaf);
    }
  }

  /** Takes a leaf out; null if all are pinned. */
  @Nullable Leaf evict() {
    for (Leaf leaf = queue.poll(); leaf != null; leaf = queue.poll()) {
      leaf.isQueued = false;
      if (leaf.pins == 0 && !leaf.wasUsed) {
        remove(leaf);
        return leaf;
      }
      leaf.wasUsed = false;
      if (leaf.pins == 0) {
        enqueue(leaf);
      }
    }
    return null;
  }

  /** Takes out the leaves that are not pinned and that {@code takes} accepts. */
  void evictAll(Predicate<Leaf> takes) {
    for (int left = queue.size(); left > 0; left--) {
      Leaf leaf = queue.remove();
      if (leaf.pins == 0 && takes.test(leaf)) {
        remove(leaf);
      } else {
        queue.add(leaf);
      }
    }
  }

  private void remove(Leaf leaf) {
    Leaf before = Objects.requireNonNull(buckets[bucketOf(leaf.index)]);
    if (before == leaf) {
      buckets[bucketOf(leaf.index)] = leaf.nextInBucket;
    } else {
      while (before.nextInBucket != leaf) {
        before = Objects.requireNonNull(before.nextInBucket);
      }
      before.nextInBucket = leaf.nextInBucket;
    }
    size--;
  }
}
