package org.wearaid.array.map;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;

/**
 * A sparse array of pages off the heap, stored as a radix tree whose higher pages hold the place
 * and checksum of their children. A leaf is made when it is first changed. Owned by the loop's
 * lock.
 */
public final class PageTree {
  private static final int FAN_OUT = MapEntry.PER_PAGE;
  private static final int MOST_SLAB_PAGES = 256;

  private final TreeNode root;

  /** How many leaves lie under a page of each height. */
  private final long[] spans;

  private List<TreeNode> changed = new ArrayList<>();
  private long nextSnapshot;
  private @Nullable Snapshot running;
  private MemorySegment slab = MemorySegment.NULL;
  private int slabPagesLeft;
  private long leavesMade;

  public PageTree(long leafCount) {
    int height = heightFor(leafCount);
    spans = new long[height + 1];
    for (int level = 0; level <= height; level++) {
      spans[level] = level == 0 ? 1 : spans[level - 1] * FAN_OUT;
    }
    root = new TreeNode(null, height, 0, MemorySegment.NULL);
  }

  /** The levels above the leaves. */
  public static int heightFor(long leafCount) {
    return leafCount <= FAN_OUT ? 1 : 1 + heightFor(Math.ceilDiv(leafCount, FAN_OUT));
  }

  /** The pages of a tree that has every leaf. */
  public static long mostPages(long leafCount) {
    return leafCount + (leafCount <= FAN_OUT ? 1 : mostPages(Math.ceilDiv(leafCount, FAN_OUT)));
  }

  public TreeNode root() {
    return root;
  }

  public Checkpoint.Root storedRoot() {
    return new Checkpoint.Root(root.entry(), root.checksum(), root.height());
  }

  public long leavesUnder(TreeNode node) {
    return spans[node.height()];
  }

  /** A leaf to read; null if it was never made, and so is all zero. */
  public @Nullable MemorySegment leaf(long index) {
    TreeNode node = root;
    while (node != null && node.height() > 0) {
      node = node.children[childIndex(node, index)];
    }
    return node == null ? null : node.page;
  }

  /** The first leaf from {@code index} on that may have been made. */
  public long skipAbsent(long index) {
    TreeNode node = root;
    while (node.height() > 0) {
      TreeNode child = node.children[childIndex(node, index)];
      if (child == null) {
        return node.firstLeaf() + (childIndex(node, index) + 1) * spans[node.height() - 1];
      }
      node = child;
    }
    return index;
  }

  private int childIndex(TreeNode node, long leafIndex) {
    long offset = leafIndex - node.firstLeaf();
    return (int) (node.height() == 1 ? offset : offset / spans[node.height() - 1]);
  }

  /** A leaf that the caller is about to change. A running snapshot keeps what it holds now. */
  public MemorySegment leafToChange(long index) {
    TreeNode node = root;
    while (node.height() > 0) {
      node = child(node, childIndex(node, index));
    }
    if (node.pending && running != null) {
      running.preserve(node);
    }
    rewrite(node);
    return node.page;
  }

  /** A child of a higher page, made if need be. */
  public TreeNode child(TreeNode parent, int index) {
    TreeNode child = parent.children[index];
    if (child == null) {
      int height = parent.height() - 1;
      long firstLeaf = parent.firstLeaf() + index * spans[height];
      child = new TreeNode(parent, height, firstLeaf, height == 0 ? newPage() : MemorySegment.NULL);
      parent.children[index] = child;
    }
    return child;
  }

  private MemorySegment newPage() {
    if (slabPagesLeft == 0) {
      slabPagesLeft = Math.clamp(leavesMade, 2, MOST_SLAB_PAGES);
      slab = Arena.ofAuto().allocate((long) slabPagesLeft * Page.BYTES, Long.BYTES);
    }
    leavesMade++;
    return Page.at(slab, --slabPagesLeft);
  }

  /** Fills a leaf from a checkpoint, and returns it. */
  public MemorySegment load(TreeNode leaf, MemorySegment content) {
    return leaf.page.copyFrom(content);
  }

  /** Has the next snapshot write a page, changed or not. */
  public void rewrite(TreeNode node) {
    if (node.dueSnapshot != nextSnapshot) {
      node.dueSnapshot = nextSnapshot;
      changed.add(node);
    }
  }

  /** About how many pages the next snapshot will write. */
  public int changedCount() {
    return changed.size();
  }

  public void forEachNode(Consumer<TreeNode> action) {
    visit(root, action);
  }

  private static void visit(TreeNode node, Consumer<TreeNode> action) {
    action.accept(node);
    for (TreeNode child : node.children) {
      if (child != null) {
        visit(child, action);
      }
    }
  }

  /** Freezes what has changed since the last snapshot, which must have been written whole. */
  public Snapshot snapshot() {
    for (int i = 0; i < changed.size(); i++) {
      TreeNode parent = changed.get(i).parent;
      if (parent != null) {
        rewrite(parent);
      }
    }
    Snapshot snapshot = new Snapshot(changed, root.height());
    changed = new ArrayList<>();
    nextSnapshot++;
    running = snapshot;
    return snapshot;
  }
}
