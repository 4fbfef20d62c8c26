package org.wearaid.array.recovery;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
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
 * Gives a returning member the commits that it missed. It writes only verified cells, and only to
 * that member, so a crash on the way leaves the array as it was.
 */
record CatchUp(Site site, List<StreamEnd> openSegments, Returning returning) {
  private static final Logger LOG = LoggerFactory.getLogger(CatchUp.class);
  private static final int SEGMENTS_PER_REPORT = 256;

  /** Returns whether the member now durably holds all that the others do. */
  boolean run() {
    Member member = returning.member();
    Stripes stripes = site.stripes();
    List<Segment> missed = site.table().inUse().filter(this::wasMissed).toList();
    LOG.info("{} is back, and is given what it missed of {} segments", member, missed.size());
    try {
      int done = 0;
      for (Segment segment : missed) {
        if (++done % SEGMENTS_PER_REPORT == 0) {
          LOG.info("{} is at segment {} of {}", member, done, missed.size());
        }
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
      if (summary.isEmpty()) {
        // A segment is sealed only when it is full, which shows whether the walk found every
        // commit.
        SegmentIndex.Walk walk =
            site.driver().await(index.walk(segment, 0, index.summaryRow(segment)));
        if (site.stripes().geometry().commitPages(segment.layout(), walk.endRow()) < 1) {
          summary = Optional.of(new Summary(walk.endRow(), SegmentIndex.outlines(walk.records())));
        }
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
    int column = segment.layout().column(segment.number(), returning.member().slot());
    if (commit.shape(segment.layout()).storedRows(column) == 0) {
      return;
    }
    Stripes stripes = site.stripes();
    try (CommitImage image = read(stripes, segment, commit)) {
      if (image.isWhole()) {
        write(segment, commit, column, image);
        return;
      }
      // The member may hold more than is known, and so the last good copy of a cell.
      try (CommitImage withOwn = read(stripes.lastResort().orElse(stripes), segment, commit)) {
        if (!withOwn.isWhole() && image.hadReadFailure()) {
          throw new IOException("the other members cannot read commit " + commit.sequence());
        }
        if (!withOwn.isWhole()) {
          LOG.warn(
              "commit {} is partly beyond repair; the rest of it is copied", commit.sequence());
          write(segment, commit, column, image);
        }
        write(segment, commit, column, withOwn);
      }
    }
  }

  private CommitImage read(Stripes from, Segment segment, CommitOutline commit) {
    return site.driver()
        .await(CommitImage.read(SegmentIndex.ofWritten(from).finder(), segment, commit));
  }

  /** Writes the runs of verified cells, and leaves the others as the member has them. */
  private void write(Segment segment, CommitOutline commit, int column, CommitImage image)
      throws IOException {
    int rows = image.shape().storedRows(column);
    for (int first = 0; first < rows; ) {
      int end = first;
      while (end < rows && (image.isWhole() || image.isVerified(column, end))) {
        end++;
      }
      if (end > first) {
        MemorySegment cells = image.cells(column, first, end - first);
        Optional<IOException> failure =
            site.driver().await(site.stripes().write(segment, column, commit.row() + first, cells));
        if (failure.isPresent()) {
          throw failure.get();
        }
        returning.member().countRepaired(end - first);
      }
      first = end + 1;
    }
  }
}
