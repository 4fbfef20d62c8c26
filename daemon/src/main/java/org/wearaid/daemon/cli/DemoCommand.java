package org.wearaid.daemon.cli;

import static org.wearaid.daemon.cli.Advice.quote;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.OpenMode;
import org.wearaid.daemon.member.DemoArray;
import org.wearaid.daemon.member.Selection;
import org.wearaid.daemon.service.Daemon;
import org.wearaid.daemon.service.Export;
import org.wearaid.daemon.service.NbdAccess;
import org.wearaid.daemon.service.Outlets;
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
  @Mixin SecurityOptions access = new SecurityOptions();
  @Mixin MetricsOption metrics = new MetricsOption();
  @Mixin ControlOption control = new ControlOption();
  @Mixin TimingOptions time = new TimingOptions();

  DemoCommand(Termination termination) {
    this.termination = termination;
  }

  @Override
  public Integer call() throws IOException {
    Outlets outlets =
        new Outlets(NbdAccess.ifNamed(nbd.endpoint, access.security()), null, metrics.address);
    Daemon.run(control.socket(), termination, daemon -> serve(daemon, outlets));
    return ExitCode.OK;
  }

  private void serve(Daemon daemon, Outlets outlets) throws IOException {
    try (DemoArray array = DemoArray.prepare(folder, memberBytes);
        Export export =
            Export.open(
                Selection.all(array.members()),
                OpenMode.READ_WRITE,
                outlets,
                time.timing(),
                Map.of())) {
      printGuide(array, quote(export.uri()), export.metricsUrl());
      daemon.serve(export);
    }
  }

  private void printGuide(DemoArray array, String uri, @Nullable String metricsUrl) {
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
        %s
        Stop it with Ctrl-C, or with: %s stop%s
        """,
        array.folder(),
        array.isScratch() ? "which is removed at exit" : "where they stay",
        uri,
        uri,
        wearaid,
        flag,
        metricsUrl == null ? "" : "  curl " + quote(metricsUrl) + "\n",
        wearaid,
        flag);
  }
}
