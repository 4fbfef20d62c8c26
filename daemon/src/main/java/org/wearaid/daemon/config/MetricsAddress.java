package org.wearaid.daemon.config;

import org.wearaid.nbd.Endpoint;

/** The value of the flag and the key {@code metrics}. */
public final class MetricsAddress {
  private MetricsAddress() {}

  /** Wrong text gets an {@link IllegalArgumentException} with the cause and the remedy. */
  public static Endpoint.Tcp parse(String text) {
    Values.requireHost(text);
    String problem =
        "'%s' is not HOST:PORT; give one such as \"127.0.0.1:10810\""
            .formatted(text.replaceAll("\\p{Cntrl}", "?"));
    try {
      if (Endpoint.parse(text) instanceof Endpoint.Tcp address) {
        return address;
      }
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(problem, e);
    }
    throw new IllegalArgumentException(problem);
  }
}
