package org.wearaid.daemon.member;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.OpenMode;
import org.wearaid.block.linux.Node;
import org.wearaid.daemon.member.LabelSurvey.Finding;
import org.wearaid.daemon.member.LabelSurvey.Labelled;
import org.wearaid.daemon.member.LabelSurvey.TooNew;
import org.wearaid.daemon.member.LabelSurvey.Unlabelled;
import org.wearaid.daemon.member.LabelSurvey.Unreadable;
import org.wearaid.emu.Timing;

/**
 * The paths that a daemon is to open.
 *
 * @param skipped a line for each other path that the operator should hear of
 * @param patterns where the paths were looked for
 */
public record Selection(List<Path> paths, List<String> skipped, List<MemberPattern> patterns) {
  public Selection {
    paths = List.copyOf(paths);
    skipped = List.copyOf(skipped);
    patterns = List.copyOf(patterns);
  }

  public static Selection all(List<Path> paths) {
    return new Selection(paths, List.of(), paths.stream().map(MemberPattern::literal).toList());
  }

  /**
   * Where a member may turn up: each path that was spelt out, even if absent, and all that the
   * globs match now. That may be anyone's drives, so read a label before holding one.
   */
  public List<Path> listedNow() {
    return patterns.stream()
        .flatMap(pattern -> pattern.expand(_ -> {}).stream())
        .distinct()
        .toList();
  }

  /**
   * Opens the paths as {@link Members#openAvailable} does. For writing, it skips a drive that has
   * been formatted since it was the array's.
   */
  public Members open(OpenMode mode, Timing timing) throws IOException {
    Members opened = Members.openAvailable(paths, mode, timing);
    if (mode == OpenMode.READ_WRITE) {
      opened = Newcomer.withoutFormatted(opened);
    }
    return new Members(
        opened.drives(), Stream.concat(skipped.stream(), opened.skipped().stream()).toList());
  }

  /**
   * Picks one array's drives by their labels, and neither writes nor holds any drive. That a drive
   * is busy plays no part: which array is served must not depend on which daemon starts first.
   *
   * @param array its name or id. Without one, globs must find only one array, and of a plain list
   *     the array with the most drives is taken
   */
  public static Selection byLabel(List<MemberPattern> patterns, @Nullable String array)
      throws IOException {
    return byLabel(patterns, array, LabelSurvey.SYSTEM);
  }

  static Selection byLabel(List<MemberPattern> patterns, @Nullable String array, LabelSurvey survey)
      throws IOException {
    List<String> skipped = new ArrayList<>();
    Set<Path> listed = new HashSet<>();
    List<Finding> findings = survey.of(candidates(patterns, listed, skipped));
    Map<UUID, List<Labelled>> arrays = new LinkedHashMap<>();
    for (Finding finding : findings) {
      switch (finding) {
        case Labelled drive ->
            arrays.computeIfAbsent(drive.label().arrayId(), _ -> new ArrayList<>()).add(drive);
        case Unreadable(String reason) -> skipped.add(reason);
        // It may be this array's, and to serve the others without it would split the array.
        case TooNew(String reason) ->
            throw new IOException(
                reason + "; if it is another array's, leave it out of the members");
        case Unlabelled(Path path) -> {
          if (listed.contains(path)) {
            skipped.add(path + ": has no wearaid label");
          }
        }
      }
    }
    boolean isList = patterns.stream().allMatch(MemberPattern::isLiteral);
    List<Labelled> own = choose(List.copyOf(arrays.values()), array, isList, skipped);
    arrays.values().stream()
        .flatMap(List::stream)
        .filter(drive -> listed.contains(drive.path()) && !own.contains(drive))
        .map(drive -> drive.path() + ": belongs to another array, " + name(drive.label()))
        .forEach(skipped::add);
    return new Selection(own.stream().map(Labelled::path).toList(), skipped, patterns);
  }

  /** One path for each drive or file. Those that were spelt out come first, and join listed. */
  private static List<Path> candidates(
      List<MemberPattern> patterns, Set<Path> listed, List<String> skipped) {
    Map<Node, Path> byNode = new LinkedHashMap<>();
    for (MemberPattern pattern :
        patterns.stream().sorted(Comparator.comparing(each -> !each.isLiteral())).toList()) {
      List<Path> matches = pattern.expand(skipped::add);
      if (matches.isEmpty()) {
        skipped.add(pattern + " matches nothing");
      }
      if (pattern.isLiteral()) {
        listed.addAll(matches);
      }
      for (Path path : matches) {
        try {
          byNode.putIfAbsent(Node.of(path), path);
        } catch (IOException e) {
          // A glob may well match folders, sockets and character devices.
          if (pattern.isLiteral() || !Files.exists(path)) {
            skipped.add(String.valueOf(e.getMessage()));
          }
        }
      }
    }
    return List.copyOf(byNode.values());
  }

  private static List<Labelled> choose(
      List<List<Labelled>> arrays, @Nullable String wanted, boolean isList, List<String> skipped)
      throws IOException {
    int mostDrives = arrays.stream().mapToInt(List::size).max().orElse(0);
    List<List<Labelled>> fitting =
        arrays.stream()
            .filter(
                drives ->
                    wanted == null
                        ? !isList || drives.size() == mostDrives
                        : isCalled(drives.getFirst().label(), wanted))
            .toList();
    if (fitting.size() == 1) {
      return fitting.getFirst();
    }
    String aside = skipped.isEmpty() ? "" : " (skipped: " + String.join(" / ", skipped) + ")";
    if (arrays.isEmpty()) {
      throw new IOException(
          "no member of an array was found%s; check the paths and the drives".formatted(aside));
    }
    if (fitting.isEmpty()) {
      throw new IOException(
          "no member of array '%s' was found, only %s%s; check the name and the paths"
              .formatted(wanted, describe(arrays), aside));
    }
    throw new IOException(
        "%d arrays match: %s; choose one with array = \"%s\" in the configuration, or with --array"
            .formatted(fitting.size(), describe(fitting), wanted == null ? "NAME or ID" : "ID"));
  }

  private static boolean isCalled(MemberInfo label, String wanted) {
    return label.name().equals(wanted) || label.arrayId().toString().equalsIgnoreCase(wanted);
  }

  private static String describe(List<List<Labelled>> arrays) {
    return arrays.stream()
        .map(
            drives ->
                name(drives.getFirst().label())
                    + " on "
                    + drives.stream().map(Labelled::path).toList())
        .collect(Collectors.joining(" and "));
  }

  private static String name(MemberInfo label) {
    return "'" + label.name() + "' " + label.arrayId();
  }
}
