package org.wearaid.array.format;

import java.util.ArrayList;
import java.util.List;

/**
 * Which opening of the array owns which sequence numbers, oldest first.
 *
 * <p>Recovery drops a torn tail, and the next commits take its numbers and rows. A record counts
 * only if its epoch owns its sequence, so a dropped commit never comes back.
 */
public record Epochs(List<Epoch> list) {
  /** With this many, nothing is appended until a checkpoint has shortened the list. */
  public static final int MOST = 32;

  /** An opening, named by a random number, that owns the sequences up to the next one's first. */
  public record Epoch(long id, long firstSequence) {}

  public boolean owns(CommitRecord record) {
    for (Epoch epoch : list.reversed()) {
      if (record.sequence() >= epoch.firstSequence()) {
        return record.epoch() == epoch.id();
      }
    }
    return false;
  }

  public long currentId() {
    return list.getLast().id();
  }

  /** Starts an epoch, and forgets those that are left without a sequence. */
  public Epochs begin(long id, long firstSequence) {
    List<Epoch> next = new ArrayList<>(list);
    next.removeIf(epoch -> epoch.firstSequence() >= firstSequence);
    next.add(new Epoch(id, firstSequence));
    return new Epochs(List.copyOf(next));
  }

  /** The epochs that own a sequence above this one. */
  public Epochs after(long sequence) {
    int first = 0;
    while (first + 1 < list.size() && list.get(first + 1).firstSequence() <= sequence + 1) {
      first++;
    }
    return new Epochs(List.copyOf(list.subList(first, list.size())));
  }
}
