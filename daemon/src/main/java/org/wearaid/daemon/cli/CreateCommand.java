package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.Settings;
import org.wearaid.daemon.member.Creation;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.erasure.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

@Command(name = "create", description = "Make an array of block devices or files.")
final class CreateCommand implements Callable<Integer> {
  private static final String LEVELS = "raid5, raid6, pmds, mirror or stripe";

  @Spec @Nullable CommandSpec spec;

  @Option(
      names = "--level",
      required = true,
      paramLabel = "LEVEL",
      converter = LevelParser.class,
      description = LEVELS + ".")
  @Nullable Level level;

  @Option(names = "--name", paramLabel = "NAME", description = "Default: ${DEFAULT-VALUE}.")
  String name = CreateOptions.DEFAULT_NAME;

  @Option(
      names = "--reserve",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "Capacity kept for the cleaner; more means less wear. Default: 20%%.")
  double reserve = CreateOptions.DEFAULT_RESERVE;

  @Option(
      names = "--scrub-interval",
      paramLabel = "DURATION",
      description = "From one scrub to the next, or off. Default: 30d.")
  @Nullable String scrubInterval;

  @Option(
      names = "--member-timeout",
      paramLabel = "DURATION",
      description = "How long a member may hang before it is failed, or off. Default: 30s.")
  @Nullable String memberTimeout;

  @Option(
      names = "--repair-share",
      paramLabel = "SHARE",
      description = "Time for a rebuild or scrub while clients are busy. Default: 25%%.")
  @Nullable String repairShare;

  /** Known only so that they are refused with the reason. */
  @Option(
      names = {"--fsi", "--retention", "--tecc-threshold", "--cache-admit"},
      hidden = true)
  List<String> reserved = new ArrayList<>();

  @Option(names = "--force", description = "Erase members that hold something.")
  boolean force;

  @Parameters(arity = "1..*", paramLabel = "MEMBER", description = "A block device or a file.")
  List<Path> members = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    CreateOptions options = new CreateOptions(name, Objects.requireNonNull(level), reserve);
    MemberInfo created;
    try {
      created = Creation.create(options, settings(), members, force);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(Objects.requireNonNull(spec).commandLine(), e.getMessage(), e);
    }
    System.out.printf(
        "Created %s: %s on %d members, %s. Start it with wearaid serve and the same members.%n",
        created.name(),
        created.level().name().toLowerCase(Locale.ROOT),
        members.size(),
        Units.size(created.sizeBytes()));
    return ExitCode.OK;
  }

  private Settings settings() {
    if (!reserved.isEmpty()) {
      List<String> given =
          Objects.requireNonNull(spec).commandLine().getParseResult().originalArgs();
      List<String> flags =
          Setting.RESERVED_KEYS.stream()
              .map(key -> "--" + key)
              .filter(flag -> given.stream().anyMatch(word -> word.startsWith(flag)))
              .toList();
      throw new IllegalArgumentException(
          flags.getFirst() + " is not in this release; leave it out");
    }
    Settings settings = with(Settings.DEFAULT, Setting.SCRUB_INTERVAL, scrubInterval);
    settings = with(settings, Setting.MEMBER_TIMEOUT, memberTimeout);
    return with(settings, Setting.REPAIR_SHARE, repairShare);
  }

  private static Settings with(Settings settings, Setting setting, @Nullable String value) {
    return value == null ? settings : setting.apply(settings, value);
  }

  static final class LevelParser implements ITypeConverter<Level> {
    @Override
    public Level convert(String text) {
      try {
        return Level.valueOf(text.toUpperCase(Locale.ROOT));
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException("'" + text + "' is not " + LEVELS);
      }
    }
  }
}
