package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Names that programs rely on, each with its traits: a line is {@code NAME} or {@code NAME : TRAIT
 * TRAIT}. Names and traits are worded so that gaining one breaks no program, and losing one may.
 */
final class Listing {
  static final Path RELEASED = Path.of("src/test/resources/released");
  private static final String SEPARATOR = " : ";

  private final SortedMap<String, Set<String>> traitsByName = new TreeMap<>();

  void add(String name, Collection<String> traits) {
    traitsByName.computeIfAbsent(name, _ -> new TreeSet<>()).addAll(traits);
  }

  /** The lines of a kept file, without its comments. */
  static List<String> linesOf(String fileName) throws IOException {
    return Files.readAllLines(RELEASED.resolve(fileName)).stream()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .toList();
  }

  static Listing parse(List<String> lines) {
    Listing listing = new Listing();
    for (String line : lines) {
      String[] parts = line.split(SEPARATOR, 2);
      listing.add(parts[0], parts.length == 1 ? List.of() : List.of(parts[1].split(" ", -1)));
    }
    return listing;
  }

  /** A line for each name of the other that is absent here, or lacks a trait. */
  List<String> lossesFrom(Listing kept) {
    List<String> losses = new ArrayList<>();
    kept.traitsByName.forEach(
        (name, traits) -> {
          Set<String> present = traitsByName.get(name);
          if (present == null) {
            losses.add(name + " is gone");
          } else if (!present.containsAll(traits)) {
            losses.add(name + " had " + traits + ", and now has " + present);
          }
        });
    return losses;
  }

  /** With {@code -Dreleasing} it then adds to the file what is new, and never takes from it. */
  void assertKeeps(String fileName) throws IOException {
    List<String> kept = linesOf(fileName);
    assertThat(lossesFrom(parse(kept)))
        .as("released names in %s; see docs/compatibility.md", fileName)
        .isEmpty();
    if (Boolean.getBoolean("releasing")) {
      Files.write(
          RELEASED.resolve(fileName), traitsByName.entrySet().stream().map(Listing::line).toList());
    } else {
      assertThat(kept).as(fileName).isNotEmpty();
    }
  }

  private static String line(Map.Entry<String, Set<String>> entry) {
    Set<String> traits = entry.getValue();
    return entry.getKey() + (traits.isEmpty() ? "" : SEPARATOR + String.join(" ", traits));
  }
}
