package org.wearaid.daemon.cli;

import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.config.MetricsAddress;
import org.wearaid.nbd.Endpoint;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flag that says where Prometheus scrapes. */
final class MetricsOption {
  @Option(
      names = "--metrics",
      paramLabel = "HOST:PORT",
      converter = Parser.class,
      description = "Answer Prometheus at /metrics there, over HTTP without authentication.")
  Endpoint.@Nullable Tcp address;

  static final class Parser implements ITypeConverter<Endpoint.Tcp> {
    @Override
    public Endpoint.Tcp convert(String text) {
      try {
        return MetricsAddress.parse(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }
}
