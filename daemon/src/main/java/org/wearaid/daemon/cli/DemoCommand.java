package org.wearaid.daemon.cli;

import static org.wearaid.daemon.cli.Advice.quote;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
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
import org.wearaid.daemon.setting.Setting;
import org.wearaid.emu.spec.Cells;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(name = "demo", description = "Serve a RAID6 of six emulated SSDs, to try things on.")
final class DemoCommand implements Callable<Integer> {
  private static final long WEAR_MEMBER_BYTES = 64L << 20;
  private static final int WEAR_PE_CYCLES = 25;
  private static final double WEAR_TIME_SCALE = 86_400;
  private static final Map<Setting, String> WEAR_SETTINGS = Map.of(Setting.FSI, "30d");

  private final Termination termination;

  @Spec @Nullable CommandSpec spec;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Keep the members here, and serve those that are here already.")
  @Nullable Path folder;

  @Option(
      names = "--member-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "The size of each new member. Default: 256M; with --wear, 64M.")
  long memberBytes = 256L << 20;

  @Option(
      names = "--pe-cycles",
      paramLabel = "N",
      description = "The rated endurance of each new member. Default: 500; with --wear, 25.")
  int peCycles = 500;

  @Option(
      names = "--wear",
      description =
          "Write to the volume for two minutes, with fsi 30d and a day passing each second, and show the wear.")
  boolean wears;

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
    if (wears && folder != null) {
      throw new ParameterException(
          commandLine(), "--wear overwrites the volume, so it takes no --dir");
    }
    if (peCycles < 1 || peCycles > Cells.MAX_PE_CYCLES) {
      throw new ParameterException(
          commandLine(), "give --pe-cycles from 1 to " + Cells.MAX_PE_CYCLES);
    }
    if (wears) {
      memberBytes = isGiven("--member-size") ? memberBytes : WEAR_MEMBER_BYTES;
      peCycles = isGiven("--pe-cycles") ? peCycles : WEAR_PE_CYCLES;
      time.scale = isGiven("--time-scale") ? time.scale : WEAR_TIME_SCALE;
    }
    Outlets outlets =
        new Outlets(NbdAccess.ifNamed(nbd.endpoint, access.security()), null, metrics.address);
    Daemon.run(control.socket(), termination, daemon -> serve(daemon, outlets));
    return ExitCode.OK;
  }

  private boolean isGiven(String flag) {
    return commandLine().getParseResult().hasMatchedOption(flag);
  }

  private CommandLine commandLine() {
    return Objects.requireNonNull(spec).commandLine();
  }

  private void serve(Daemon daemon, Outlets outlets) throws IOException {
    try (DemoArray array = DemoArray.prepare(folder, memberBytes, peCycles);
        Export export =
            Export.open(
                Selection.all(array.members()),
                OpenMode.READ_WRITE,
                outlets,
                time.timing(),
                wears ? WEAR_SETTINGS : Map.of())) {
      printGuide(array, quote(export.uri()), export.metricsUrl());
      try (WearShow _ = wears ? WearShow.start(export.device(), export::status) : null) {
        daemon.serve(export);
      }
    }
  }

  private void printGuide(DemoArray array, String uri, @Nullable String metricsUrl) {
    String wearaid = quote(System.getProperty("wearaid.launcher", "wearaid"));
    String flag = control.path == null ? "" : " --control " + quote(control.path.toAbsolutePath());
    if (wears) {
      // Lines that write would find their data overwritten.
      System.out.printf(
          """
          Wearing a RAID6 of six emulated SSDs in %s, which is removed at exit.
          See more from another terminal:

            %s status --watch%s

          Stop it with Ctrl-C.
          """,
          array.folder(), wearaid, flag);
      return;
    }
    System.out.printf(
        """
        Serving a RAID6 of six emulated SSDs in %s, %s.
        Try it from another terminal:

          fio --name=demo --ioengine=nbd --uri=%s --rw=randwrite --bs=4k --iodepth=16 --size=64M \
        --verify=crc32c --verify_state_save=0
          qemu-img info %s
          %s status%s
        %s
        Each write shows in the life used. To watch the drives age for months, run demo --wear.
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
