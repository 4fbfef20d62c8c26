package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.wearaid.sim.report.Report;
import org.wearaid.sim.report.ReportFile;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags that say where the result of a model or simulation goes. */
final class ResultOptions {
  @Option(names = "--json", description = "Print a JSON object.")
  boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      converter = Writable.class,
      description = "Also write a page with plots, which needs no other file.")
  @Nullable Path report;

  @FunctionalInterface
  interface Page {
    Report make() throws IOException;
  }

  void show(JsonNode result, String text, Page page) throws IOException {
    if (report != null) {
      System.setProperty("java.awt.headless", "true");
      page.make().writeTo(report);
    }
    System.out.println(json ? result.toString() : text);
  }

  /** Refuses a hopeless or precious path before a long run rather than after it. */
  static final class Writable implements ITypeConverter<Path> {
    @Override
    public Path convert(String text) {
      Path file = Path.of(text).toAbsolutePath();
      Path folder = file.getParent();
      if (folder == null || Files.isDirectory(file) || !Files.isDirectory(folder)) {
        throw new TypeConversionException("'" + text + "' is not a file in a folder that exists");
      }
      try {
        ReportFile.check(file);
      } catch (IOException e) {
        throw new TypeConversionException(e.getMessage());
      }
      return file;
    }
  }
}
