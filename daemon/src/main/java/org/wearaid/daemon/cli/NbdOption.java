package org.wearaid.daemon.cli;

import org.jspecify.annotations.Nullable;
import org.wearaid.nbd.Endpoint;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flag that says where NBD clients connect. */
final class NbdOption {
  @Option(
      names = "--nbd",
      paramLabel = "ENDPOINT",
      converter = Parser.class,
      description = "unix:PATH or HOST:PORT. Default: NAME.nbd in your runtime folder.")
  @Nullable Endpoint endpoint;

  static final class Parser implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      try {
        return Endpoint.parse(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }
}
