package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.OpenMode;
import org.wearaid.daemon.member.DemoArray;
import org.wearaid.daemon.service.Daemon;
import org.wearaid.daemon.service.Export;
import org.wearaid.daemon.service.Termination;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "demo", description = "Serve a RAID6 of six emulated SSDs, to try things on.")
final class DemoCommand implements Callable<Integer> {
  private final Termination termination;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Keep the members here, and serve those that are here already.")
  @Nullable Path folder;

  @Option(
      names = "--member-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "The size of each new member. Default: 256M.")
  long memberBytes = 256L << 20;

  @Mixin NbdOption nbd = new NbdOption();
  @Mixin ControlOption control = new ControlOption();
  @Mixin TimingOptions time = new TimingOptions();

  DemoCommand(Termination termination) {
    this.termination = termination;
  }

  @Override
  public Integer call() throws IOException {
    Daemon.run(control.socket(), termination, this::serve);
    return ExitCode.OK;
  }

  private void serve(Daemon daemon) throws IOException {
    try (DemoArray array = DemoArray.prepare(folder, memberBytes);
        Export export =
            Export.open(array.members(), OpenMode.READ_WRITE, nbd.endpoint, time.timing())) {
      printGuide(array, quote(export.uri()));
      daemon.serve(export);
    }
  }

  private void printGuide(DemoArray array, String uri) {
    String wearaid = quote(System.getProperty("wearaid.launcher", "wearaid"));
    String flag = control.path == null ? "" : " --control " + quote(control.path.toAbsolutePath());
    System.out.printf(
        """
        Serving a RAID6 of six emulated SSDs in %s, %s.
        Try it from another terminal:

          fio --name=demo --ioengine=nbd --uri=%s --rw=randwrite --bs=4k --iodepth=16 --size=64M \
        --verify=crc32c --verify_state_save=0
          qemu-img info %s
          %s status%s

        Stop it with Ctrl-C, or with: %s stop%s
        """,
        array.folder(),
        array.isScratch() ? "which is removed at exit" : "where they stay",
        uri,
        uri,
        wearaid,
        flag,
        wearaid,
        flag);
  }

  /** Makes one word of it for a shell. */
  private static String quote(Object word) {
    String text = word.toString();
    return text.matches("[\\w./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
