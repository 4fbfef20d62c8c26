package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.List;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.LogState;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.ReadProbe;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.RecordFinder;

/**
 * Scans the log until read errors no longer leave it open what it holds. An error may pass, and a
 * log that is cut short by one is cut short for good.
 */
final class LogSearch {
  private final Site site;
  private final RecordFinder finder;
  private final LogState state;
  private final List<CommitRecord> labelEchoes;
  private LogScan scan;
  private ReadVerdict verdict = ReadVerdict.FOUND;

  LogSearch(Site site, RecordFinder finder, LogState state, List<CommitRecord> labelEchoes) {
    this.site = site;
    this.finder = finder;
    this.state = state;
    this.labelEchoes = labelEchoes;
    this.scan = new LogScan(finder, site.driver(), state, labelEchoes);
  }

  LogScan run() throws IOException {
    for (int scans = 1; !settles(); scans++) {
      if (scans == Site.MOST_TRIES) {
        verdict = ReadVerdict.UNANSWERED;
        break;
      }
      scan = new LogScan(finder, site.driver(), state, labelEchoes);
    }
    site.damage().requireAnswers(verdict, "the log");
    return scan;
  }

  /** False if the scan is to be made again. */
  private boolean settles() {
    List<LogScan.Hidden> hidden = state.clean() && !scan.hasGaps() ? List.of() : scan.hidden();
    if (hidden.isEmpty()) {
      verdict = ReadVerdict.FOUND;
      return !(scan.hasGaps() && scan.lacksEcho());
    }
    // Where no record is expected, one look that shows plain damage is enough.
    if (!scan.hasGaps()
        && hidden.stream().noneMatch(LogScan.Hidden::isNext)
        && judge(hidden).isDamage()) {
      verdict = ReadVerdict.FOUND;
      return true;
    }
    verdict = site.persist(() -> judge(hidden));
    return verdict != ReadVerdict.FOUND;
  }

  /** Found as soon as any of them can be read. */
  private ReadVerdict judge(List<LogScan.Hidden> hidden) {
    ReadVerdict worst = ReadVerdict.DAMAGED;
    for (LogScan.Hidden row : hidden) {
      ReadVerdict its =
          site.driver()
              .await(
                  new ReadProbe(site.stripes(), row.segment(), row.row())
                      .judge(
                          () ->
                              finder
                                  .findInRow(row.segment(), row.row())
                                  .thenApply(finding -> !finding.unreadable())));
      if (!its.isDamage()) {
        return its;
      }
      worst = worst.or(its);
    }
    return worst;
  }

  /** After the replay: deals with unreadable rows at the point where it found the log to end. */
  void judgeEnd(Segment userSegment, int userRow) throws IOException {
    if (verdict == ReadVerdict.FOUND || state.clean()) {
      return;
    }
    if (verdict != ReadVerdict.DAMAGED) {
      site.damage().reportLostChanges("read errors hide where the log ends");
      return;
    }
    // What the cleaner last moved is either still at its old place, or gives errors.
    for (LogScan.Hidden row : scan.hidden()) {
      if (row.segment().number() == userSegment.number()
          && row.row() == userRow
          && site.stripes().geometry().commitPages(userSegment.layout(), userRow) > 0
          && !site.driver().await(finder.isBlank(row.segment(), row.row()))) {
        site.damage().noteHiddenEnd();
      }
    }
  }
}
