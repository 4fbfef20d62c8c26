package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.member.Member;
import org.wearaid.array.recovery.LogScan.Found;
import org.wearaid.array.stripe.CommitImage;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.RecordFinder;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.block.NoSpaceException;

/**
 * Judges a commit that no record says was durable. It is torn if a row of it was read and is wrong.
 * Otherwise it is kept, with errors for the pages of rows that are unreadable for good, and
 * completed on every active member, so that it outlasts the loss of others later.
 */
record TailCheck(Site site, RecordFinder finder) {

  /** The commit's record, or null if it was torn. */
  @Nullable CommitRecord check(Found found, LogScan scan) throws IOException {
    try (CommitImage image =
        site.driver().await(CommitImage.read(finder, found.segment(), found.outline()))) {
      BitSet rows = image.allRows();
      if (!image.isWhole() && !isKeptThoughBroken(found, image, rows)) {
        return null;
      }
      CommitRecord record = image.record();
      record = record != null ? record : scan.echoOf(found.outline().sequence());
      if (record == null) {
        site.damage().noteHiddenEnd();
      } else if (!site.damage().salvaging()) {
        complete(found, image);
      }
      return record;
    }
  }

  private boolean isKeptThoughBroken(Found found, CommitImage image, BitSet rows)
      throws IOException {
    if (rows.stream().anyMatch(row -> image.isBroken(row) && !image.hasReadErrorInStripe(row))) {
      return false;
    }
    ReadVerdict verdict = site.persist(() -> site.driver().await(image.probeInService(rows)));
    if (verdict == ReadVerdict.FOUND) {
      return true;
    }
    if (rows.stream().anyMatch(row -> image.isBroken(row) && !image.isUnreadable(row))) {
      return false;
    }
    site.damage().requireAnswers(verdict, "the log");
    if (verdict != ReadVerdict.DAMAGED) {
      site.damage()
          .report("read errors hide whether commit " + found.outline().sequence() + " is whole");
    }
    site.stripes().suspect(found.segment(), found.outline().row(), image.shape().rows());
    return true;
  }

  private void complete(Found found, CommitImage image) throws IOException {
    Stripes stripes = site.stripes();
    List<Member> members = new ArrayList<>();
    List<CompletableFuture<Optional<IOException>>> writes = new ArrayList<>();
    for (int column = 0; column < image.shape().code().columns(); column++) {
      Member member = stripes.member(found.segment(), column);
      int rows = stripes.roster().isActive(member.slot()) ? image.shape().storedRows(column) : 0;
      for (int row = 0; row < rows; row++) {
        if (!image.isHeld(column, row) && image.isVerified(column, row)) {
          int at = found.outline().row() + row;
          members.add(member);
          writes.add(stripes.repair(member, found.segment(), at, image.cells(column, row, 1)));
        }
      }
    }
    List<Optional<IOException>> failures = site.driver().await(Futures.all(writes));
    for (int i = 0; i < failures.size(); i++) {
      switch (failures.get(i).orElse(null)) {
        case null -> members.get(i).countRepaired(1);
        case NoSpaceException _ ->
            throw new NoSpaceException(
                "no space under "
                    + members.get(i)
                    + " to recover from the crash; free some and start again,"
                    + " or read the volume with `wearaid serve --salvage`");
        case IOException cause -> {
          synchronized (stripes.loop().lock()) {
            stripes.roster().writeFailed(members.get(i), cause);
          }
        }
      }
    }
    IOException failure = stripes.roster().failure();
    if (failure != null) {
      throw failure;
    }
  }
}
