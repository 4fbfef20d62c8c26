package org.wearaid.daemon.member;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.PatternSyntaxException;

/**
 * Where members may be: one path, or a glob.
 *
 * @param base taken as it is, whatever characters it has
 * @param globs one for each level below the base
 */
public record MemberPattern(Path base, List<String> globs) {
  private static final int MAX_CHARS = 4096;

  public MemberPattern {
    globs = List.copyOf(globs);
  }

  public static MemberPattern literal(Path path) {
    return new MemberPattern(path, List.of());
  }

  /**
   * Reads a path or a glob, relative to a folder. Touches no file.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static MemberPattern parse(Path folder, String text) {
    if (text.length() > MAX_CHARS) {
      throw new IllegalArgumentException("the path is longer than Linux allows; shorten it");
    }
    if (text.contains("**")) {
      throw new IllegalArgumentException("'" + text + "' has **; write */ for each folder level");
    }
    Path path = Path.of(text);
    Path base = path.isAbsolute() ? Path.of("/") : folder;
    List<String> globs = new ArrayList<>();
    for (Path part : path) {
      String name = part.toString();
      if (globs.isEmpty() && !isGlob(name)) {
        base = base.resolve(name);
      } else {
        PathMatcher _ = matcher(name);
        globs.add(name);
      }
    }
    return new MemberPattern(base, globs);
  }

  private static boolean isGlob(String name) {
    return name.chars().anyMatch(c -> "*?[{\\".indexOf(c) >= 0);
  }

  private static PathMatcher matcher(String glob) {
    try {
      return FileSystems.getDefault().getPathMatcher("glob:" + glob);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "'%s' is not a glob (%s); use *, ?, [a-d] or {a,b} within one name"
              .formatted(glob, e.getDescription()),
          e);
    }
  }

  boolean isLiteral() {
    return globs.isEmpty();
  }

  /** The paths that match, sorted. As in a shell, only a dot matches a name's leading dot. */
  List<Path> expand(Consumer<String> problems) {
    List<Path> paths = List.of(base.toAbsolutePath());
    for (String glob : globs) {
      List<Path> next = new ArrayList<>();
      for (Path folder : paths) {
        if (!isGlob(glob)) {
          next.add(folder.resolve(glob));
        } else if (Files.isDirectory(folder)) {
          list(folder, glob, next, problems);
        }
      }
      paths = next;
    }
    return paths.stream().filter(path -> isLiteral() || !Files.notExists(path)).sorted().toList();
  }

  private static void list(Path folder, String glob, List<Path> into, Consumer<String> problems) {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, glob)) {
      for (Path entry : entries) {
        if (glob.startsWith(".") || !String.valueOf(entry.getFileName()).startsWith(".")) {
          into.add(entry);
        }
      }
    } catch (IOException | DirectoryIteratorException _) {
      problems.accept(folder + " cannot be listed; check its permissions");
    }
  }

  @Override
  public String toString() {
    return base.resolve(String.join("/", globs)).toString();
  }
}
