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
    Position metadata) {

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

  static Checkpoint get(ByteBuffer in) {
    return new Checkpoint(
        in.getLong(),
        in.getLong(),
        Root.get(in),
        Root.get(in),
        Position.get(in),
        Position.get(in),
        Position.get(in));
  }

  void put(ByteBuffer out) {
    out.putLong(id).putLong(sequence);
    map.put(out);
    segmentTable.put(out);
    user.put(out);
    cleaner.put(out);
    metadata.put(out);
  }
}
