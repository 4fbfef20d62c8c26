package org.wearaid.array.repair;

import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.Watchdog;

/**
 * Borrows drives that were members before their slots were rebuilt. One may hold what the rebuild
 * could not restore, so it is read for the lost pages, and never written. Owned by the loop's lock.
 */
final class Formers {
  private final Workshop shop;
  private final Roster roster;
  private final Watchdog watchdog;

  Formers(Workshop shop, Watchdog watchdog) {
    this.shop = shop;
    this.roster = shop.roster();
    this.watchdog = watchdog;
  }

  void borrow(Member former) {
    shop.events().news(former.path() + " is a former member, and is read for the lost pages");
    watchdog.watch(former.device());
    roster.addFormer(former);
  }

  /** Once nothing is left to read them for. */
  void giveBack() {
    long lostPages = shop.log().map().lost().count();
    for (Member former : roster.formers()) {
      watchdog.letGo(former.device());
      shop.events()
          .news("%s has been read; %d pages are still lost".formatted(former.path(), lostPages));
    }
    roster.clearFormers();
  }
}
