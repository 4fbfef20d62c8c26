package org.wearaid.array.map;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.JournalRecord;

/**
 * The part of the {@link Journal} that the latest checkpoint has. Its pages are the leaves of a
 * tree as high as the map's, taken in a ring. Owned by the loop's lock.
 */
public final class StoredJournal {
  private static final int PER_PAGE = JournalRecord.PER_PAGE;

  private final Journal journal;
  private final PageTree tree;
  private final long ringPages;
  private final Set<Long> toRewrite = new HashSet<>();
  private long tail;
  private long head;

  StoredJournal(Journal journal, long mapLeaves) {
    this.journal = journal;
    this.tree = new PageTree(mapLeaves);
    this.ringPages = PageTree.leavesUnder(tree.height());
  }

  public PageTree tree() {
    return tree;
  }

  /** The leaf that holds a page of records. */
  public long leafOf(long page) {
    return page % ringPages;
  }

  /** Takes up a checkpoint's journal, whose records must then be given to the map in order. */
  public void resume(Checkpoint.Journal stored) {
    tail = stored.tail();
    head = stored.head();
    journal.startAt(tail);
  }

  /** Has a leaf written, changed or not, if it is still needed. */
  public void rewrite(long leaf) {
    toRewrite.add(leaf);
  }

  /**
   * Makes this the journal as it is now, and returns the pages to store for that. The journal must
   * not be trimmed until they are.
   */
  public List<TreePage> save() {
    Checkpoint.Journal old = result();
    tail = journal.tail();
    head = journal.head();
    Checkpoint.Journal now = result();
    if (now.endPage() - now.firstPage() > ringPages) {
      throw new IllegalStateException("the journal has outgrown its tree");
    }
    List<TreePage> pages = new ArrayList<>();
    for (long page = old.firstPage(); page < old.endPage(); page++) {
      if (page < now.firstPage() || now.isEmpty()) {
        pages.add(new TreePage(tree, 0, leafOf(page), _ -> {}));
      }
    }
    for (long page = now.firstPage(); page < now.endPage(); page++) {
      long first = Math.max(tail, page * PER_PAGE);
      long end = Math.min(head, (page + 1) * PER_PAGE);
      if (end > old.head() || toRewrite.contains(leafOf(page))) {
        pages.add(new TreePage(tree, 0, leafOf(page), target -> journal.copy(first, end, target)));
      }
    }
    toRewrite.clear();
    return pages;
  }

  /** What the labels are to say, once all pages are stored. */
  public Checkpoint.Journal result() {
    return tail == head
        ? Checkpoint.Journal.EMPTY
        : new Checkpoint.Journal(tree.root(), tail, head);
  }
}
