package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Summary;
import org.wearaid.array.log.StreamEnd;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Assembly.Returning;
import org.wearaid.array.member.Member;
import org.wearaid.array.stripe.CommitImage;
import org.wearaid.array.stripe.SegmentIndex;
import org.wearaid.array.stripe.Stripes;

/**
 * Gives a returning member the commits that it missed. It reads only the active members and writes
 * only the returning one, so a crash on the way leaves the array as it was.
 */
record CatchUp(Site site, List<StreamEnd> openSegments, Returning returning) {
  private static final Logger LOG = LoggerFactory.getLogger(CatchUp.class);

  /** Returns whether the member now durably holds all that the others do. */
  boolean run() {
    Member member = returning.member();
    Stripes stripes = site.stripes();
    List<Segment> missed = site.table().inUse().filter(this::wasMissed).toList();
    LOG.info("{} is back, and is given what it missed of {} segments", member, missed.size());
    try {
      for (Segment segment : missed) {
        for (CommitOutline commit : commits(segment)) {
          if (segment.isMetadata() || commit.sequence() > returning.heldSequence()) {
            copy(segment, commit);
          }
        }
      }
      if (site.driver().await(stripes.roster().flush(List.of(member), stripes.loop()))) {
        return true;
      }
      LOG.error("{} stays out of service: its flush failed", member);
    } catch (IOException e) {
      LOG.error("{} stays out of service: {}", member, e.getMessage());
    }
    return false;
  }

  private boolean wasMissed(Segment segment) {
    if (segment.isMetadata()) {
      return !returning.holdsCheckpoint();
    }
    // An empty segment that is older than the checkpoint may have been discarded already.
    return !segment.isCondemned() && segment.lastSequence() > returning.heldSequence();
  }

  private List<CommitOutline> commits(Segment segment) throws IOException {
    Optional<Summary> summary = Optional.empty();
    List<CommitOutline> commits = new ArrayList<>();
    if (segment.isSealed()) {
      SegmentIndex index = SegmentIndex.ofWritten(site.stripes());
      CommitRecord record = site.driver().await(index.summaryRecord(segment)).record();
      if (record != null) {
        summary = site.driver().await(index.summary(segment, record));
        commits.add(record.outline());
      }
    }
    for (StreamEnd end : openSegments) {
      if (end.segment() == segment) {
        summary = Optional.of(new Summary(end.row(), end.commits()));
      }
    }
    if (summary.isEmpty() || !summary.get().isComplete(segment.layout())) {
      throw new IOException(
          "the other members cannot list the commits of segment " + segment.number());
    }
    commits.addAll(0, summary.get().commits());
    return commits;
  }

  private void copy(Segment segment, CommitOutline commit) throws IOException {
    Stripes stripes = site.stripes();
    Member member = returning.member();
    int column = segment.layout().column(segment.number(), member.slot());
    int rows = commit.shape(segment.layout()).storedRows(column);
    if (rows == 0) {
      return;
    }
    var read = CommitImage.read(SegmentIndex.ofWritten(stripes).finder(), segment, commit);
    try (CommitImage image = site.driver().await(read)) {
      if (!image.isWhole()) {
        LOG.warn("commit {} is partly beyond repair; the rest of it is copied", commit.sequence());
      }
      var write = stripes.write(segment, column, commit.row(), image.cells(column, 0, rows));
      Optional<IOException> failure = site.driver().await(write);
      if (failure.isPresent()) {
        throw failure.get();
      }
      member.countRepaired(rows);
    }
  }
}
