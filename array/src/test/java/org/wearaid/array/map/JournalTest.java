package org.wearaid.array.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.JournalRecord;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;

class JournalTest {
  private static final int LEAVES = 40;

  /** What each leaf has that its stored page lacks, by slot. */
  private final Map<Long, Map<Integer, Long>> model = new HashMap<>();

  /** Links keep only the low 31 bits of a record's number. */
  @ParameterizedTest
  @ValueSource(longs = {0, Integer.MAX_VALUE - 3000L, (1L << 32) - 3000, 1L << 50})
  void eachLeafGetsItsNewestRecordsSinceItWasMergedAlsoFromACopy(long firstNumber) {
    SplittableRandom random = new SplittableRandom(firstNumber);
    long firstLeaf = PageMap.leafOf(1L << 44);
    Journal journal = new Journal(new Frames(), firstLeaf + LEAVES, 50);
    journal.startAt(firstNumber);
    for (int i = 1; i <= 20_000; i++) {
      long leaf = firstLeaf + random.nextInt(LEAVES);
      if (random.nextInt(30) == 0) {
        journal.merged(leaf, journal.tail());
        journal.trim();
        model.remove(leaf);
      } else {
        int slot = random.nextInt(20) * 19;
        long entry = MapEntry.mapped(31, random.nextLong(1L << 39), 32);
        journal.add(PageMap.firstAddressOf(leaf) + slot, entry, Long.hashCode(entry));
        model.computeIfAbsent(leaf, _ -> new HashMap<>()).put(slot, entry);
      }
      if (i % 2000 == 0) {
        assertMatchesModel(journal, firstLeaf);
        assertMatchesModel(copyOf(journal), firstLeaf);
      }
    }
    assertThat(journal.tail()).isGreaterThan(firstNumber + 5000);
  }

  private static Journal copyOf(Journal journal) {
    Journal copy = new Journal(new Frames(), 7, 1000);
    copy.startAt(journal.tail());
    MemorySegment page = MemorySegment.ofArray(new byte[Page.BYTES]);
    for (long number = journal.tail(); number < journal.head(); number++) {
      journal.copy(number, number + 1, page);
      int index = (int) (number % JournalRecord.PER_PAGE);
      copy.add(
          JournalRecord.address(page, index),
          JournalRecord.entry(page, index),
          JournalRecord.checksum(page, index));
    }
    return copy;
  }

  private void assertMatchesModel(Journal journal, long firstLeaf) {
    for (long leaf = firstLeaf; leaf < firstLeaf + LEAVES; leaf++) {
      MemorySegment expected = MemorySegment.ofArray(new byte[Page.BYTES]);
      model
          .getOrDefault(leaf, Map.of())
          .forEach((slot, entry) -> MapEntry.put(expected, slot, entry, Long.hashCode(entry)));
      MemorySegment page = MemorySegment.ofArray(new byte[Page.BYTES]);
      journal.applyTo(leaf, page);
      assertThat(page.mismatch(expected)).isNegative();
    }
  }
}
