package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.MapEntry;

/** A page of a {@link PageTree}, and where the latest checkpoint put it. */
public final class TreeNode {
  private static final @Nullable TreeNode[] NO_CHILDREN = new TreeNode[0];

  final @Nullable TreeNode parent;
  final @Nullable TreeNode[] children;

  /** A leaf's content. That of a higher page is made from its children when it is written. */
  final MemorySegment page;

  /** The snapshot that is to write it next. */
  long dueSnapshot = -1;

  /** Whether the running snapshot has still to take its content. */
  boolean pending;

  private final int height;
  private final long firstLeaf;
  private long entry = MapEntry.UNMAPPED;
  private int checksum;

  TreeNode(@Nullable TreeNode parent, int height, long firstLeaf, MemorySegment page) {
    this.parent = parent;
    this.height = height;
    this.firstLeaf = firstLeaf;
    this.page = page;
    this.children = height == 0 ? NO_CHILDREN : new TreeNode[MapEntry.PER_PAGE];
  }

  /** 0 for a leaf. */
  public int height() {
    return height;
  }

  public long firstLeaf() {
    return firstLeaf;
  }

  /** Where it is stored; unmapped if it is all zero. */
  public long entry() {
    return entry;
  }

  public int checksum() {
    return checksum;
  }

  public void storedAt(long newEntry, int newChecksum) {
    entry = newEntry;
    checksum = newChecksum;
  }
}
