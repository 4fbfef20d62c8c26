package org.wearaid.daemon.cli;

import java.util.Locale;
import org.wearaid.model.error.ErrorModel;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** The names of the published error models. */
final class ErrorModelParser implements ITypeConverter<ErrorModel> {
  static final String NAMES = "power-law|exponential";

  @Override
  public ErrorModel convert(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "power-law" -> ErrorModel.POWER_LAW;
      case "exponential" -> ErrorModel.EXPONENTIAL;
      default -> throw new TypeConversionException("'" + text + "' is not one of " + NAMES);
    };
  }
}
