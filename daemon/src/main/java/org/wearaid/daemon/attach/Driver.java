package org.wearaid.daemon.attach;

import java.io.IOException;
import org.wearaid.daemon.linux.Handle;

/** One of the kernel's ways to make a block device of a volume. */
sealed interface Driver permits LoopDriver, NbdDriver {
  /** Whether the disk leads to this very daemon. */
  boolean leadsTo(Disk disk, Offer offer) throws IOException;

  /** Whether the disk leads to some daemon of wearaid's, or did before that died. */
  boolean owns(Disk disk) throws IOException;

  /** Whether the daemon behind one of its disks is gone. */
  boolean isOrphan(Disk disk);

  /** Whether one of its disks still works, but goes when all have closed it. */
  boolean isLeaving(Disk disk);

  /** Starts to remove one of its disks, which ends when all have closed it. */
  void disconnect(Disk disk, Handle open) throws IOException;

  /** Names what the disk leads to; empty once it is removed. */
  String target(Disk disk);
}
