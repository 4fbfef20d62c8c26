package org.wearaid.array.wear;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.format.WearHistory.OfMember;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.block.Clock;
import org.wearaid.model.wear.WearGauge;
import org.wearaid.model.wear.WearReading;

/** An account for each drive that is seated or written to. Owned by the loop's lock. */
final class Accounts {
  private final Roster roster;
  private final WearGauge gauge;
  private final Clock clock;
  private final Map<Long, Account> accounts = new LinkedHashMap<>();

  Accounts(Roster roster, Environment environment, List<OfMember> stored) {
    this.roster = roster;
    this.gauge = environment.gauge();
    this.clock = environment.clock();
    stored.forEach(member -> accounts.put(member.key(), new Account(member)));
  }

  private static long keyOf(Member member) {
    return member.seat().memberId().getLeastSignificantBits();
  }

  Account of(Member member) {
    return accounts.computeIfAbsent(keyOf(member), key -> new Account(OfMember.blank(key)));
  }

  /**
   * Notes which members have left service or come back, and forgets drives that are gone, but for
   * the last to be lost.
   */
  void noteService(long nowMillis) {
    Set<Long> present = new HashSet<>();
    roster.writable().forEach(member -> present.add(keyOf(member)));
    for (Member member : roster.members()) {
      present.add(keyOf(member));
      of(member).noteService(roster.isActive(member.slot()), nowMillis);
    }
    long lastLoss = lastLossMillis();
    accounts
        .entrySet()
        .removeIf(
            entry ->
                !present.contains(entry.getKey())
                    && (lastLoss == 0 || entry.getValue().lostMillis() < lastLoss));
  }

  /** The date at which a member last left service for good, or so far; 0 if none has. */
  long lastLossMillis() {
    return accounts.values().stream().mapToLong(Account::lostMillis).max().orElse(0);
  }

  /** Returns the bytes that the average member has had since last time, dummy writes apart. */
  double count() {
    double sum = 0;
    int count = 0;
    for (Member member : roster.members()) {
      long bytes = of(member).count(member, roster.isActive(member.slot()));
      sum += Math.max(0, bytes);
      count += bytes < 0 ? 0 : 1;
    }
    return sum / Math.max(1, count);
  }

  /** Asks the gauge about a drive, which may be a spare. */
  Standing read(Member member, long enduranceBytes) {
    Account account = of(member);
    double guess = guessLifePerByte(enduranceBytes);
    long bytes = Account.bytesOf(member);
    String path = member.path();
    WearReading reading = path == null ? null : gauge.read(path);
    if (reading != null) {
      account.take(reading, member, bytes, guess);
    }
    return account.standing(member, bytes, guess, enduranceBytes, clock.epochMillis());
  }

  /**
   * A drive whose wear has not been seen to move is taken to be like the slowest of the others.
   * Dummy writes make a drive clean more, so the faster ones would overstate it.
   */
  private double guessLifePerByte(long enduranceBytes) {
    return accounts.values().stream()
        .mapToDouble(Account::measuredLifePerByte)
        .filter(measured -> measured > 0)
        .min()
        .orElse(enduranceBytes > 0 ? 1.0 / enduranceBytes : 0);
  }

  List<OfMember> save() {
    return accounts.values().stream()
        .map(Account::save)
        .filter(member -> !member.equals(OfMember.blank(member.key())))
        .toList();
  }
}
