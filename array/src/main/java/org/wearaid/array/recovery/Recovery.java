package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.List;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.Range;
import org.wearaid.array.log.StreamEnd;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Roster;

/**
 * The state of the log as an opening finds it.
 *
 * @param durableSequence the highest that a label or record calls durable
 * @param replayedCells how far the log reaches beyond its checkpoint
 * @param lastRecords the last that were replayed, for their echoes
 */
public record Recovery(
    long lastSequence,
    long durableSequence,
    long replayedCells,
    StreamEnd user,
    StreamEnd cleaner,
    StreamEnd metadata,
    List<CommitRecord> lastRecords) {

  /** Fills the site's map and table. It writes only to complete commits that were cut short. */
  public static Recovery run(Site site, Label label) throws IOException {
    try (MapReader reader = new MapReader(site)) {
      return run(site, reader, label.log(), label.extensions());
    }
  }

  private static Recovery run(Site site, MapReader reader, LogState state, Extensions extensions)
      throws IOException {
    List<Range> lost = extensions.lost();
    if (extensions.safeguards().leafWasLost()) {
      site.map().noteEarlierLostLeaf();
    }
    CheckpointLoader loader = new CheckpointLoader(site, reader, state.checkpoint());
    // Lost pages are counted as their leaves come in, and a full list does not lead to them all.
    loader.load(
        site.damage().policy() != Damage.Policy.REFUSE
            || lost.size() == Extensions.MOST_LOST_RANGES);
    Replay replay = new Replay(site, reader, state, extensions.safeguards().echoes());
    replay.run();
    StreamEnd user = replay.user().end();
    StreamEnd cleaner = replay.cleaner().end();
    if (site.damage().policy() == Damage.Policy.ACCEPT && site.damage().preventsOpening()) {
      loader.reconcile(user, cleaner);
    }
    PageMap map = site.map();
    for (Range range : lost) {
      reader.forEachLeaf(
          range.firstAddress(),
          range.pageCount(),
          true,
          // After a crash some of them may have been overwritten. Healing finds the rest again.
          (first, end) ->
              map.forEachMapped(first, end, address -> map.lost().set(address, state.clean())));
    }
    Segment metadata = loader.claimMetadataSegments();
    int metadataRow = state.checkpoint().metadata().row();
    site.table().start(state.checkpoint().sequence());
    return new Recovery(
        replay.lastSequence(),
        replay.durableSequence(),
        replay.cellsReplayed(),
        user,
        cleaner,
        Replay.endOf(site, metadata, metadataRow, metadataRow, List.of()),
        replay.lastRecords());
  }

  /**
   * Makes durable all that was found. After a crash of the daemon alone, some of it is still in the
   * drives' caches.
   */
  public void flush(Site site) throws IOException {
    Roster roster = site.stripes().roster();
    site.driver().await(roster.flush(site.stripes().loop()));
    IOException failure = roster.failure();
    if (failure != null) {
      throw failure;
    }
  }
}
