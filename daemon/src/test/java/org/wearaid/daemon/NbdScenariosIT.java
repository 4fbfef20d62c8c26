package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

/** What NBD clients rely on that takes the whole daemon, and not only its server. */
class NbdScenariosIT extends EndToEnd {
  private static final int O_DIRECT =
      System.getProperty("os.arch").equals("aarch64") ? 0200000 : 040000;

  /** PF_MEMALLOC_NOIO and PF_LOCAL_THROTTLE, which PR_SET_IO_FLUSHER gives a thread. */
  private static final long IO_FLUSHER_FLAGS = 0x80000 | 0x100000;

  @Test
  void aFlushOnAnotherConnectionSavesAHugeTrimAndOddWritesFromAKill() throws IOException {
    List<Path> members = new ArrayList<>();
    for (String name : List.of("a", "b")) {
      members.add(LoopDevice.sparseFile(folder.resolve(name), 5120L * MIB));
    }
    Served daemon = start("serve", create("mirror", members));
    likeLinux(
        daemon,
        """
        for at in (0, 3 << 30):
            h.pwrite(b'x' * 1024, at)
        h.flush()
        h.trim((3 << 30) - 1, 512)
        h.pwrite(b'odd', 4095)
        other = nbd.NBD()
        other.connect_uri(h.get_uri())
        other.flush()
        import os
        os.kill(%d, 9)
        """
            .formatted(daemon.pid()));
    daemon.assertExit(128 + 9);

    likeLinux(
        start("serve", members),
        """
        assert h.pread(8192, 0) == b'x' * 512 + bytes(3583) + b'odd' + bytes(4094)
        assert h.pread(1024, 3 << 30) == bytes(511) + b'x' * 513
        """);
  }

  @Test
  void drivesAreUsedWithDirectIo() throws IOException {
    List<Path> drives = new ArrayList<>();
    for (Path file : blanks("backing", 2)) {
      drives.add(closeLater(LoopDevice.over(file, 512)).path());
    }
    Served daemon = start("serve", create("mirror", drives));

    List<Path> direct = new ArrayList<>();
    for (Path descriptor : entries(daemon, "fd")) {
      try {
        Path info =
            descriptor.getParent().resolveSibling("fdinfo").resolve(descriptor.getFileName());
        String flags = Files.readAllLines(info).get(1).replace("flags:", "").strip();
        if ((Integer.parseInt(flags, 8) & O_DIRECT) != 0) {
          direct.add(Files.readSymbolicLink(descriptor));
        }
      } catch (NoSuchFileException e) {
        // It has been closed since, so it was not a member's.
      }
    }
    assertThat(direct).containsAll(drives);
  }

  /** The kernel grants it only with CAP_SYS_RESOURCE, so the trace shows that it was asked for. */
  @Test
  void theDaemonAsksToBeAnIoFlusherBeforeItOpensAMember() throws IOException {
    List<Path> members = create("mirror", blanks("member", 2));
    Path trace = folder.resolve("trace");
    List<String> strace =
        List.of(Programs.require("strace"), "-DDf", "--seccomp-bpf", "--trace=prctl,openat", "-o");
    Served daemon = start(inFolder(strace, trace, command("serve", members).command()));
    List<Long> threadFlags = new ArrayList<>();
    for (Path thread : entries(daemon, "task")) {
      try {
        String stat = Files.readString(thread.resolve("stat"));
        threadFlags.add(Long.parseLong(stat.substring(stat.lastIndexOf(')')).split(" ", -1)[7]));
      } catch (IOException e) {
        // The thread has ended.
      }
    }
    stop(daemon);

    String calls = Files.readString(trace);
    assertThat(calls.substring(0, calls.indexOf('"' + members.getFirst().toString())))
        .contains("prctl(PR_SET_IO_FLUSHER, ");
    if (hasCapSysResource()) {
      assertThat(threadFlags).isNotEmpty().allMatch(flags -> (~flags & IO_FLUSHER_FLAGS) == 0);
    }
  }

  private static boolean hasCapSysResource() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .filter(line -> line.startsWith("CapEff:"))
        .anyMatch(line -> (Long.parseLong(line.substring(7).strip(), 16) & (1 << 24)) != 0);
  }

  private static List<Path> entries(Served daemon, String name) throws IOException {
    List<Path> entries = new ArrayList<>();
    try (DirectoryStream<Path> list =
        Files.newDirectoryStream(Path.of("/proc/" + daemon.pid(), name))) {
      list.forEach(entries::add);
    }
    return entries;
  }

  /** Runs Python on a connection {@code h} that has simple replies and heeds no block size. */
  private static void likeLinux(Served daemon, String script) throws IOException {
    String connect =
        """
        h.set_request_structured_replies(False)
        h.set_request_block_size(False)
        h.connect_uri('%s')
        """
            .formatted(daemon.uri());
    // nbdsh runs the first python3 on the PATH, and only the system's has libnbd's binding.
    Run.of("env", "PATH=/usr/bin", Programs.require("nbdsh"), "-c", connect + script).succeeded();
  }
}
