package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.List;
import org.wearaid.array.format.LogState;
import org.wearaid.array.log.StreamEnd;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Roster;

/**
 * The state of the log as an opening finds it.
 *
 * @param durableSequence the highest that a label or record calls durable
 * @param replayedCells how far the log reaches beyond its checkpoint
 */
public record Recovery(
    long lastSequence,
    long durableSequence,
    long replayedCells,
    StreamEnd user,
    StreamEnd cleaner,
    StreamEnd metadata) {

  /** Fills the site's map and table. It writes only to complete commits that were cut short. */
  public static Recovery run(Site site, LogState state) throws IOException {
    CheckpointLoader loader = new CheckpointLoader(site, state.checkpoint());
    loader.load();
    Replay replay = new Replay(site, state);
    replay.run();
    Segment metadata = loader.claimMetadataSegments();
    int metadataRow = state.checkpoint().metadata().row();
    site.table().start(state.checkpoint().sequence());
    return new Recovery(
        replay.lastSequence(),
        replay.durableSequence(),
        replay.cellsReplayed(),
        replay.user().end(),
        replay.cleaner().end(),
        Replay.endOf(site, metadata, metadataRow, metadataRow, List.of()));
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
