package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.MapEntry;

/**
 * The changed pages of a tree as they were at one moment, handed out level by level from the leaves
 * up while the tree goes on changing. Owned by the loop's lock.
 */
public final class Snapshot {
  private record Preserved(TreeNode leaf, MemorySegment content) {}

  private final List<Queue<TreeNode>> levels = new ArrayList<>();
  private final Queue<Preserved> preserved = new ArrayDeque<>();

  Snapshot(List<TreeNode> nodes, int rootHeight) {
    for (int height = 0; height <= rootHeight; height++) {
      levels.add(new ArrayDeque<>());
    }
    for (TreeNode node : nodes) {
      node.pending = true;
      levels.get(node.height()).add(node);
    }
  }

  /** Copies a leaf that is about to change. */
  void preserve(TreeNode leaf) {
    leaf.pending = false;
    preserved.add(
        new Preserved(leaf, MemorySegment.ofArray(leaf.page.toArray(ValueLayout.JAVA_BYTE))));
  }

  /** How many copies wait to be handed out. */
  public int preservedCount() {
    return preserved.size();
  }

  public boolean hasNext(int height) {
    if (height >= levels.size()) {
      return false;
    }
    Queue<TreeNode> level = levels.get(height);
    while (!level.isEmpty() && !level.element().pending) {
      level.remove();
    }
    return !level.isEmpty() || (height == 0 && !preserved.isEmpty());
  }

  /**
   * After {@link #hasNext}: copies the next page of a level to {@code target}. Every page below
   * that level must know by now where it is stored. Copies go first, which keeps them few.
   */
  public TreeNode next(int height, MemorySegment target) {
    if (height == 0 && !preserved.isEmpty()) {
      Preserved copy = preserved.remove();
      target.copyFrom(copy.content());
      return copy.leaf();
    }
    TreeNode node = levels.get(height).remove();
    node.pending = false;
    if (height == 0) {
      target.copyFrom(node.page);
      return node;
    }
    target.fill((byte) 0);
    for (int index = 0; index < node.children.length; index++) {
      @Nullable TreeNode child = node.children[index];
      if (child != null) {
        MapEntry.put(target, index, child.entry(), child.checksum());
      }
    }
    return node;
  }
}
