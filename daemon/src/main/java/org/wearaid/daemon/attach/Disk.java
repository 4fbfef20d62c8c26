package org.wearaid.daemon.attach;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.wearaid.block.linux.Node;
import org.wearaid.daemon.linux.Mount;

/** A whole block device, as sysfs describes it. Nothing here opens it. */
record Disk(String name) {
  private static final Path DISKS = Path.of("/sys/block");

  static List<Disk> all() throws IOException {
    return names(DISKS).stream().map(Disk::new).toList();
  }

  /** The disk behind a device node or a link to one; empty for a partition or a file. */
  static Optional<Disk> at(Path path) throws IOException {
    Node node = Node.of(path);
    String number = numberOf(node);
    return all().stream()
        .filter(disk -> node.isDrive() && disk.attribute("dev").equals(number))
        .findFirst();
  }

  static String numberOf(Node node) {
    return numberOf(node.device());
  }

  /** As {@code major:minor}. */
  static String numberOf(long id) {
    return ((id >> 8) & 0xfff) + ":" + ((id & 0xff) | ((id >> 12) & 0xfff00));
  }

  private static List<String> names(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.map(entry -> String.valueOf(entry.getFileName())).sorted().toList();
    }
  }

  Path path() {
    return Path.of("/dev", name);
  }

  /** Empty if it has no such attribute at the moment. */
  String attribute(String file) {
    try {
      byte[] line = Files.readAllBytes(DISKS.resolve(name).resolve(file));
      return new String(line, UTF_8).replaceFirst("\n\\z", "");
    } catch (IOException _) {
      return "";
    }
  }

  /** Whether the node is this disk, one of its partitions, or a file directly on either. */
  boolean carries(Node node) throws IOException {
    return numbers().contains(numberOf(node));
  }

  private List<String> numbers() throws IOException {
    List<String> numbers = new ArrayList<>(List.of(attribute("dev")));
    for (String entry : entries()) {
      if (entry.startsWith(name)) {
        numbers.add(attribute(entry + "/dev"));
      }
    }
    return numbers;
  }

  private List<String> entries() throws IOException {
    try {
      return names(DISKS.resolve(name));
    } catch (NoSuchFileException _) {
      return List.of(); // It was removed since it was listed.
    }
  }

  /** Where it or its partitions are mounted, as far as this process can see. */
  List<String> mountFolders() throws IOException {
    List<String> numbers = numbers();
    return Mount.all().stream()
        .filter(mount -> numbers.contains(mount.device()))
        .map(Mount::folder)
        .toList();
  }
}
