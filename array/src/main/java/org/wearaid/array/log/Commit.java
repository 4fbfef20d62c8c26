package org.wearaid.array.log;

import java.lang.foreign.MemorySegment;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;

/**
 * A closed commit on its way to the members. Its pages never change again, and lie in the buffer at
 * their positions.
 *
 * @param ticket counts the commits of all streams since the array was opened
 */
record Commit(
    long ticket, Segment segment, CommitRecord record, CommitShape shape, MemorySegment buffer) {

  int row() {
    return record.position().row();
  }

  MemorySegment cells(int column, int firstRow, int rowCount) {
    return Page.span(buffer, (long) column * shape.rows() + firstRow, rowCount);
  }
}
