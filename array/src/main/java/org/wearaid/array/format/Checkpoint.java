package org.wearaid.array.format;

import java.nio.ByteBuffer;

/**
 * The state after one sequence, and where each stream went on from there.
 *
 * @param id random, so that two members' checkpoints can be told apart
 */
public record Checkpoint(
    long id,
    long sequence,
    Root map,
    Root segmentTable,
    Position user,
    Position cleaner,
    Position metadata,
    Journal journal) {

  /**
   * The records of the map's journal, from the tail up to the head.
   *
   * @param root that of the tree whose leaves hold them
   */
  public record Journal(Root root, long tail, long head) {
    public static final Journal EMPTY = new Journal(new Root(MapEntry.UNMAPPED, 0, 0), 0, 0);

    public boolean isEmpty() {
      return head == tail;
    }

    public long firstPage() {
      return tail / JournalRecord.PER_PAGE;
    }

    public long endPage() {
      return isEmpty() ? firstPage() : Math.ceilDiv(head, JournalRecord.PER_PAGE);
    }

    static Journal get(ByteBuffer in) {
      return new Journal(Root.get(in), in.getLong(), in.getLong());
    }

    void put(ByteBuffer out) {
      root.put(out);
      out.putLong(tail).putLong(head);
    }
  }

  /**
   * The top page of a tree.
   *
   * @param entry {@link MapEntry#UNMAPPED} if every leaf is zero
   * @param height the levels of pages above the leaves
   */
  public record Root(long entry, int checksum, int height) {
    static Root get(ByteBuffer in) {
      return new Root(in.getLong(), in.getInt(), in.getInt());
    }

    void put(ByteBuffer out) {
      out.putLong(entry).putInt(checksum).putInt(height);
    }
  }

  static Checkpoint get(ByteBuffer in, Journal journal) {
    return new Checkpoint(
        in.getLong(),
        in.getLong(),
        Root.get(in),
        Root.get(in),
        Position.get(in),
        Position.get(in),
        Position.get(in),
        journal);
  }

  /** All but the journal, which lies apart. */
  void put(ByteBuffer out) {
    out.putLong(id).putLong(sequence);
    map.put(out);
    segmentTable.put(out);
    user.put(out);
    cleaner.put(out);
    metadata.put(out);
  }
}
