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
import org.wearaid.erasure.Codes;
import org.wearaid.erasure.Level;
import org.wearaid.model.tier.CacheMode;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

@Command(name = "create", description = "Make an array of block devices or files.")
final class CreateCommand implements Callable<Integer> {
  private static final String LEVELS = "raid5, raid6, pmds, mirror or stripe";

  private @Nullable CommandSpec spec;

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
      names = "--cache",
      paramLabel = "MEMBER",
      description =
          "A cache drive. Give it once to write through, or for each drive of mirrored pairs to write back.")
  List<Path> cache = new ArrayList<>();

  @Option(names = "--force", description = "Erase members that hold something.")
  boolean force;

  @Parameters(arity = "1..*", paramLabel = "MEMBER", description = "A block device or a file.")
  List<Path> members = new ArrayList<>();

  /** Each setting is a flag. */
  @Spec
  void addSettings(CommandSpec command) {
    spec = command;
    for (Setting setting : Setting.values()) {
      String help = setting.help().replace("%", "%%");
      OptionSpec.Builder flag = OptionSpec.builder("--" + setting.key()).type(String.class);
      command.addOption(flag.paramLabel(setting.label()).description(help).build());
    }
  }

  @Override
  public Integer call() throws IOException {
    CreateOptions options = new CreateOptions(name, Objects.requireNonNull(level), reserve);
    MemberInfo created;
    try {
      created = Creation.create(options, settings(), members, cache, force);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(Objects.requireNonNull(spec).commandLine(), e.getMessage(), e);
    }
    System.out.printf(
        "Created %s: %s on %d members, %s. Start it with wearaid serve and the same members.%n",
        created.name(),
        created.level().name().toLowerCase(Locale.ROOT),
        members.size(),
        Units.size(created.sizeBytes()));
    if (!cache.isEmpty()) {
      describeCache(created.level());
    }
    return ExitCode.OK;
  }

  private void describeCache(Level main) {
    int tolerated = cache.size() == 1 ? 0 : 1;
    CacheMode mode = settings().cacheMode();
    boolean writesBack =
        mode == CacheMode.UNSAFE_WRITE_BACK || (mode == CacheMode.AUTO && tolerated > 0);
    System.out.printf(
        "Its cache writes %s. List the cache's drives with the members.%n",
        writesBack ? "back" : "through");
    if (tolerated < Codes.of(main, members.size()).tolerance(0)) {
      System.out.println(CacheText.lessRedundant(tolerated, writesBack));
    }
  }

  private Settings settings() {
    ParseResult given = Objects.requireNonNull(spec).commandLine().getParseResult();

    Settings settings = Settings.DEFAULT;
    for (Setting setting : Setting.values()) {
      if (given.hasMatchedOption(setting.key())) {
        settings = setting.apply(settings, given.matchedOptionValue(setting.key(), ""));
      }
    }
    return settings;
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
