package org.wearaid.array.map;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.MapEntry;

/**
 * Where the pages of a sparse array are stored: a radix tree whose higher pages hold the place and
 * checksum of their children. It keeps those higher pages, and none of the leaves. Owned by the
 * loop's lock.
 */
public final class PageTree {
  private static final int FAN_OUT = MapEntry.PER_PAGE;

  // The heap that these take, with their objects' headers and the slack of arrays.
  private static final int BRANCH_BYTES = 192;
  private static final int CHILD_BYTES = 16;

  /** By the height of their children. The last has one branch, whose only child is the root. */
  private final List<Map<Long, Branch>> branches = new ArrayList<>();

  /** Likewise, the branches that are to be written. */
  private final List<NavigableSet<Long>> changed = new ArrayList<>();

  private long memoryBytes;

  public PageTree(long leafCount) {
    for (int height = heightFor(leafCount); height >= 0; height--) {
      branches.add(new HashMap<>());
      changed.add(new TreeSet<>());
    }
  }

  /** The levels above the leaves. */
  public static int heightFor(long leafCount) {
    return leafCount <= FAN_OUT ? 1 : 1 + heightFor(Math.ceilDiv(leafCount, FAN_OUT));
  }

  /** The pages of a tree that has every leaf. */
  public static long mostPages(long leafCount) {
    return leafCount + (leafCount <= FAN_OUT ? 1 : mostPages(Math.ceilDiv(leafCount, FAN_OUT)));
  }

  /** How many leaves lie under a page of this height. */
  public static long leavesUnder(int height) {
    return Math.powExact((long) FAN_OUT, height);
  }

  public int height() {
    return branches.size() - 1;
  }

  long memoryBytes() {
    return memoryBytes;
  }

  public Checkpoint.Root root() {
    return new Checkpoint.Root(entry(height(), 0), checksum(height(), 0), height());
  }

  /** Where a page is stored; unmapped if it is all zero. */
  public long entry(int height, long index) {
    Branch parent = branches.get(height).get(index / FAN_OUT);
    return parent == null ? MapEntry.UNMAPPED : parent.entry((int) (index % FAN_OUT));
  }

  public int checksum(int height, long index) {
    Branch parent = branches.get(height).get(index / FAN_OUT);
    return parent == null ? 0 : parent.checksum((int) (index % FAN_OUT));
  }

  /** Notes where the checkpoint that is being read has a page. */
  public void found(int height, long index, long entry, int checksum) {
    Map<Long, Branch> level = branches.get(height);
    Branch parent = level.computeIfAbsent(index / FAN_OUT, own -> new Branch(height + 1, own));
    memoryBytes -= bytesOf(parent);
    parent.put((int) (index % FAN_OUT), entry, checksum);
    memoryBytes += bytesOf(parent);
    if (parent.count() == 0) {
      level.remove(index / FAN_OUT);
    }
  }

  private static int bytesOf(Branch branch) {
    return branch.count() == 0 ? 0 : BRANCH_BYTES + CHILD_BYTES * branch.count();
  }

  /** Notes where a page has been written, which its parent must then be too. */
  public void stored(int height, long index, long entry, int checksum) {
    if (height < height() && entry != entry(height, index)) {
      rewrite(height + 1, index / FAN_OUT);
    }
    found(height, index, entry, checksum);
  }

  /** Has a page above the leaves written, changed or not. */
  public void rewrite(int height, long index) {
    changed.get(height - 1).add(index);
  }

  /**
   * Hands over the pages of a level above the leaves that are to be written. Every page below that
   * level must be stored by now.
   */
  public List<TreePage> takeChanged(int height) {
    if (height > height()) {
      return List.of();
    }
    List<TreePage> pages = new ArrayList<>();
    for (long index : changed.get(height - 1)) {
      Branch branch = branches.get(height - 1).get(index);
      pages.add(new TreePage(this, height, index, branch == null ? _ -> {} : branch::encode));
    }
    changed.get(height - 1).clear();
    return pages;
  }

  /** Their children are all the stored pages, the root too. */
  public List<Branch> branches() {
    return branches.stream().flatMap(level -> level.values().stream()).toList();
  }
}
