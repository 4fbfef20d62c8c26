package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.OpenMode;
import org.wearaid.block.Clock;
import org.wearaid.daemon.config.Config;
import org.wearaid.daemon.config.ConfigException;
import org.wearaid.daemon.config.Security;
import org.wearaid.daemon.member.MemberPattern;
import org.wearaid.daemon.member.Selection;
import org.wearaid.daemon.service.Daemon;
import org.wearaid.daemon.service.Export;
import org.wearaid.daemon.service.NbdAccess;
import org.wearaid.daemon.service.Outlets;
import org.wearaid.daemon.service.Termination;
import org.wearaid.emu.Timing;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "serve",
    description = "Serve an array's volume over NBD or FUSE, in the foreground.")
final class ServeCommand implements Callable<Integer> {
  private final Termination termination;

  @Spec @Nullable CommandSpec spec;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description =
          "A TOML file with these flags as keys, members and settings. Flags override it.")
  @Nullable Path configFile;

  @Option(
      names = "--array",
      paramLabel = "NAME|ID",
      description = "Serve this array, and pass over all other drives.")
  @Nullable String array;

  @Option(
      names = "--fuse",
      paramLabel = "DIR",
      description =
          "Show the volume as the file DIR/NAME. NBD is then served only with --nbd."
              + " A long blocking read ends short before lost data, and only the next one gets EIO.")
  @Nullable Path fuse;

  @Mixin NbdOption nbd = new NbdOption();
  @Mixin SecurityOptions access = new SecurityOptions();
  @Mixin MetricsOption metrics = new MetricsOption();
  @Mixin ControlOption control = new ControlOption();
  @Mixin TimingOptions time = new TimingOptions();

  @Option(
      names = "--read-only",
      description = "Refuse changes. Recovery from a crash still writes to the members.")
  boolean readOnly;

  @Option(
      names = "--salvage",
      description =
          "Serve what is left of an array with damaged metadata, and never write to a member."
              + " Some pages may give errors or show older content.")
  boolean salvage;

  @Option(
      names = "--map-cache",
      paramLabel = "SIZE",
      converter = Units.MapCache.class,
      description = "The most memory for the map. Default: a quarter of the machine's.")
  long mapCacheBytes;

  @Parameters(
      arity = "0..*",
      paramLabel = "MEMBER",
      description = "The members, in any order. Those that are absent are skipped.")
  List<Path> members = new ArrayList<>();

  ServeCommand(Termination termination) {
    this.termination = termination;
  }

  @Override
  public Integer call() throws IOException {
    Config config = config();
    NbdAccess nbdAccess = NbdAccess.ifNamed(config.nbd(), config.security());
    Outlets outlets = new Outlets(nbdAccess, config.fuse(), config.metrics());
    Daemon.run(
        config.control() == null ? control.socket() : config.control(),
        termination,
        daemon -> {
          Timing timing = new Timing(Clock.SYSTEM, config.timeScale(), config.realLatency());
          try (Export export =
              Export.open(
                  select(config),
                  mode(config),
                  outlets,
                  timing,
                  config.settings(),
                  config.mapCacheBytes())) {
            daemon.serve(export);
          }
        });
    return ExitCode.OK;
  }

  /** The file, with each flag that was given in the place of its key. */
  Config config() throws IOException {
    Config file = readFile();
    if (members.isEmpty() && file.members().isEmpty()) {
      throw new ParameterException(
          commandLine(),
          configFile == null
              ? "give each MEMBER, or --config FILE"
              : configFile + " has no members; add members = [\"PATH\", ...], or give each MEMBER");
    }
    return new Config(
        members.isEmpty() ? file.members() : members.stream().map(MemberPattern::literal).toList(),
        isGiven("--array") ? array : file.array(),
        isGiven("--nbd") ? nbd.endpoint : file.nbd(),
        security(file.security()),
        isGiven("--fuse") ? fuse : file.fuse(),
        isGiven("--metrics") ? metrics.address : file.metrics(),
        isGiven("--control") ? control.path : file.control(),
        isGiven("--read-only") ? readOnly : file.readOnly(),
        isGiven("--salvage") ? salvage : file.salvage(),
        isGiven("--time-scale") ? time.scale : file.timeScale(),
        isGiven("--real-latency") ? time.realLatency : file.realLatency(),
        isGiven("--map-cache") ? mapCacheBytes : file.mapCacheBytes(),
        file.settings());
  }

  private Security security(Security file) {
    return new Security(
        isGiven("--tls-certificates") ? access.certificates : file.tlsCertificates(),
        isGiven("--tls-verify-peer") ? access.verifyPeer : file.tlsVerifyPeer(),
        isGiven("--allow-plaintext") ? access.allowPlaintext : file.allowPlaintext());
  }

  private Config readFile() throws IOException {
    try {
      return configFile == null ? Config.EMPTY : Config.read(configFile);
    } catch (ConfigException e) {
      throw new IOException(configFile + ", " + e.getMessage(), e);
    }
  }

  private boolean isGiven(String flag) {
    return commandLine().getParseResult().hasMatchedOption(flag);
  }

  private CommandLine commandLine() {
    return Objects.requireNonNull(spec).commandLine();
  }

  private Selection select(Config config) throws IOException {
    return members.isEmpty() || config.array() != null
        ? Selection.byLabel(config.members(), config.array())
        : Selection.all(members);
  }

  private static OpenMode mode(Config config) {
    if (config.salvage()) {
      return OpenMode.SALVAGE;
    }
    return config.readOnly() ? OpenMode.READ_ONLY : OpenMode.READ_WRITE;
  }
}
