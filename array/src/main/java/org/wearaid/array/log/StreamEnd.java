package org.wearaid.array.log;

import java.util.List;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.map.Segment;

/**
 * Where a stream goes on after the array is opened.
 *
 * @param commits those in the segment so far, for its summary
 */
public record StreamEnd(Segment segment, int row, List<CommitOutline> commits) {}
