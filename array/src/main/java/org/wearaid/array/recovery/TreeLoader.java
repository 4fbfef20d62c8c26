package org.wearaid.array.recovery;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.BitSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.PageFetch;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.Stripes;

/** Reads the trees of a checkpoint, and counts their pages by segment. On the opening thread. */
final class TreeLoader {
  private static final int FAN_OUT = MapEntry.PER_PAGE;

  /** Is told of leaves that are beyond repair, or whose places are. */
  @FunctionalInterface
  interface Loss {
    void of(long firstLeaf, long leafCount) throws IOException;
  }

  @FunctionalInterface
  interface Content {
    void of(long index, MemorySegment page) throws IOException;
  }

  private final Site site;
  private final Stripes stripes;
  private final int[] pageCounts;

  TreeLoader(Site site) {
    this.site = site;
    this.stripes = site.stripes();
    this.pageCounts = new int[stripes.geometry().segmentCount()];
  }

  static IOException misfit() {
    return new IOException("the checkpoint does not fit the array that the labels describe");
  }

  /** How many pages of the trees that have been loaded lie in a segment. */
  int pagesIn(int segment) {
    return pageCounts[segment];
  }

  /** Fills an empty tree with the places of its pages, and reads none of its leaves. */
  void load(PageTree tree, Checkpoint.Root root, long leafCount, Loss loss) throws IOException {
    if (root.height() != tree.height()) {
      throw misfit();
    }
    enter(tree, root.height(), 0, root.entry(), root.checksum());
    descend(tree, root.height(), 0, 1, leafCount, loss);
  }

  private void descend(PageTree tree, int height, long first, int count, long leafCount, Loss loss)
      throws IOException {
    Content children =
        (index, page) -> {
          for (int slot = 0; slot < FAN_OUT; slot++) {
            long child = index * FAN_OUT + slot;
            long entry = MapEntry.get(page, slot);
            if (entry != MapEntry.UNMAPPED
                && child * PageTree.leavesUnder(height - 1) >= leafCount) {
              throw misfit();
            }
            enter(tree, height - 1, child, entry, MapEntry.getChecksum(page, slot));
          }
          if (height > 1) {
            descend(tree, height - 1, index * FAN_OUT, FAN_OUT, leafCount, loss);
          }
        };
    read(tree, height, LongStream.range(first, first + count).toArray(), children, loss);
  }

  private void enter(PageTree tree, int height, long index, long entry, int checksum)
      throws IOException {
    if (entry != MapEntry.UNMAPPED) {
      if (!stripes.spec().isInLog(entry)) {
        throw misfit();
      }
      tree.found(height, index, entry, checksum);
      pageCounts[stripes.geometry().segmentOf(entry)]++;
    }
  }

  /** Gives the leaves of a loaded tree in the order asked for, as zeroes if they are not stored. */
  void readLeaves(PageTree tree, long[] indexes, Content content, Loss loss) throws IOException {
    for (int from = 0; from < indexes.length; from += FAN_OUT) {
      int to = Math.min(indexes.length, from + FAN_OUT);
      read(tree, 0, Arrays.copyOfRange(indexes, from, to), content, loss);
    }
  }

  private void read(PageTree tree, int height, long[] indexes, Content content, Loss loss)
      throws IOException {
    MemorySegment pages = stripes.buffers().take(indexes.length);
    BitSet missing = new BitSet();
    missing.set(0, indexes.length);
    site.damage()
        .requireAnswers(
            site.persist(() -> fetch(tree, height, indexes, pages, missing)), "the checkpoint");
    long span = PageTree.leavesUnder(height);
    for (int i = 0; i < indexes.length; i++) {
      if (missing.get(i)) {
        loss.of(indexes[i] * span, span);
      } else if (tree.entry(height, indexes[i]) != MapEntry.UNMAPPED) {
        content.of(indexes[i], Page.at(pages, i));
      } else if (height == 0) {
        content.of(indexes[i], Page.at(pages, i).fill((byte) 0));
      }
    }
    stripes.buffers().give(pages);
  }

  /** Reads the pages that are still missing, and clears those that come or are not stored. */
  private ReadVerdict fetch(
      PageTree tree, int height, long[] indexes, MemorySegment pages, BitSet missing) {
    PageFetch fetch = new PageFetch(stripes, pages, indexes.length);
    for (int i : missing.stream().toArray()) {
      long entry = tree.entry(height, indexes[i]);
      if (entry != MapEntry.UNMAPPED) {
        Segment segment = site.table().metadataAt(entry, stripes.spec().layout());
        fetch.add(i, segment, entry, tree.checksum(height, indexes[i]));
      }
    }
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    fetch.start(() -> done.complete(true));
    site.driver().await(done);
    IntStream.range(0, indexes.length).forEach(i -> missing.set(i, fetch.failed(i)));
    return missing.stream().mapToObj(fetch::verdict).reduce(ReadVerdict.FOUND, ReadVerdict::or);
  }
}
