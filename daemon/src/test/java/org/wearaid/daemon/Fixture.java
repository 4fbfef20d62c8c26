package org.wearaid.daemon;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.Pending;

/**
 * A file of {@code scripts/make-fixtures}: drives as a release left them, and what their volume
 * must hold. That follows the changes which are made through here.
 */
final class Fixture {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int PAGE = 4096;
  private static final int PAGES_AT_ONCE = 256;
  private static final MemorySegment ZERO = MemorySegment.ofArray(new byte[PAGE]);

  final JsonNode manifest;
  private final Map<String, byte[]> entries = new HashMap<>();
  private final List<MemorySegment> expected;
  private final Set<Integer> unreadable = new HashSet<>();

  Fixture(Path archive) throws IOException {
    try (ZipFile zip = new ZipFile(archive.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        try (InputStream content = zip.getInputStream(entry)) {
          entries.put(entry.getName(), content.readAllBytes());
        }
      }
    }
    manifest = manifestOf(archive);
    manifest.path("unreadable").forEach(page -> unreadable.add(page.asInt()));
    expected = pagesOf("volume");
  }

  private List<MemorySegment> pagesOf(String entry) {
    MemorySegment distinct = MemorySegment.ofArray(entries.get("pages"));
    List<MemorySegment> pages = new ArrayList<>();
    for (ByteBuffer index = ByteBuffer.wrap(entries.get(entry)); index.hasRemaining(); ) {
      long number = index.getInt();
      pages.add(number == 0 ? ZERO : distinct.asSlice(number * PAGE, PAGE));
    }
    return pages;
  }

  static JsonNode manifestOf(Path archive) throws IOException {
    try (ZipFile zip = new ZipFile(archive.toFile())) {
      return JSON.readTree(zip.getInputStream(zip.getEntry("manifest.json")));
    }
  }

  /** Makes its files, sparse, but for those that are to be missing. */
  List<Path> unpack(Path folder, List<String> missing) throws IOException {
    Files.createDirectories(folder);
    List<Path> files = new ArrayList<>();
    for (Map.Entry<String, JsonNode> file : manifest.path("files").properties()) {
      if (!missing.contains(file.getKey())) {
        files.add(folder.resolve(file.getKey()));
        write(files.getLast(), pagesOf("files/" + file.getKey()), file.getValue().asLong());
      }
    }
    return files;
  }

  private static void write(Path path, List<MemorySegment> pages, long sizeBytes)
      throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      for (int i = 0; i < pages.size(); i++) {
        if (!pages.get(i).equals(ZERO)) {
          file.seek((long) i * PAGE);
          file.write(pages.get(i).toArray(JAVA_BYTE));
        }
      }
      file.setLength(sizeBytes);
    }
  }

  /** Every byte is as expected, and a page that was beyond repair still gives an error. */
  void assertHeldBy(BlockDevice device) throws IOException {
    assertThat(device.sizeBytes()).isEqualTo((long) expected.size() * PAGE);
    List<Integer> wrong = new ArrayList<>();
    try (Arena arena = Arena.ofShared()) {
      MemorySegment buffer = arena.allocate(PAGES_AT_ONCE * PAGE, PAGE);
      for (int first = 0, end; first < expected.size(); first = end) {
        end = endOfRun(first);
        long offsetBytes = (long) first * PAGE;
        MemorySegment run = buffer.asSlice(0, (long) (end - first) * PAGE).fill((byte) 0xa5);
        if (unreadable.contains(first)) {
          assertThatIOException()
              .as("page %d", first)
              .isThrownBy(() -> await(done -> device.read(offsetBytes, run, done)));
          continue;
        }
        await(done -> device.read(offsetBytes, run, done));
        for (int page = first; page < end; page++) {
          if (run.asSlice((long) (page - first) * PAGE, PAGE).mismatch(expected.get(page)) >= 0) {
            wrong.add(page);
          }
        }
      }
    }
    assertThat(wrong).as("pages with other content").isEmpty();
  }

  private int endOfRun(int first) {
    int limit = Math.min(first + PAGES_AT_ONCE, expected.size());
    int stop = IntStream.range(first, limit).filter(unreadable::contains).findFirst().orElse(limit);
    return Math.max(first + 1, stop);
  }

  /** Overwrites, adds and trims pages, enough to seal a segment, and leaves most old ones. */
  void change(BlockDevice device) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    write(device, 200, 150, random);
    write(device, expected.size() / 2, 400, random);
    for (int i = 0; i < 30; i++) {
      write(device, random.nextInt(expected.size()), 1, random);
    }
    await(done -> device.writeZeroes(1000L * PAGE, 20L * PAGE, true, done));
    IntStream.range(1000, 1020).forEach(page -> expect(page, ZERO));
    await(device::flush);
  }

  private void write(BlockDevice device, int first, int pageCount, SplittableRandom random)
      throws IOException {
    byte[] bytes = new byte[pageCount * PAGE];
    random.nextBytes(bytes);
    MemorySegment source = MemorySegment.ofArray(bytes);
    await(done -> device.write((long) first * PAGE, source, done));
    for (int i = 0; i < pageCount; i++) {
      expect(first + i, source.asSlice((long) i * PAGE, PAGE));
    }
  }

  private void expect(int page, MemorySegment content) {
    expected.set(page, content);
    unreadable.remove(page);
  }

  private static void await(Consumer<Completion> request) throws IOException {
    Pending pending = new Pending();
    request.accept(pending);
    pending.await();
  }
}
