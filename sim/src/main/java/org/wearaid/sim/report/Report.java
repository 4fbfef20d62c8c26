package org.wearaid.sim.report;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;

/** A page of text, tables and plots. All text stays text. For one thread. */
public final class Report {
  private static final String STYLE =
      """
      body { font: 15px/1.5 sans-serif; color: #222; background: #fff; margin: 2em auto;
             max-width: 90em; padding: 0 1em }
      p { max-width: 50em }
      img { max-width: 100%; height: auto }
      table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums;
              display: block; overflow-x: auto; white-space: nowrap }
      th, td { border-bottom: 1px solid #ccc; padding: 0.2em 0.8em; text-align: right }
      """;

  private final StringBuilder html = new StringBuilder();

  public Report(String title) {
    html.append("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n");
    html.append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    element("title", title);
    html.append("<style>\n").append(STYLE).append("</style>\n");
    element("h1", title);
  }

  public Report heading(String text) {
    return element("h2", text);
  }

  public Report paragraph(String text) {
    return element("p", text);
  }

  /** A line to type. */
  public Report command(String line) {
    return element("code", line);
  }

  /** The first row holds the headings. */
  public Report table(List<List<String>> rows) {
    return rows(rows, "th");
  }

  /** A table without headings, for names and their values. */
  public Report fields(List<List<String>> rows) {
    return rows(rows, "td");
  }

  private Report rows(List<List<String>> rows, String firstTag) {
    html.append("<table>\n");
    String tag = firstTag;
    for (List<String> row : rows) {
      html.append("<tr>");
      for (String cell : row) {
        element(tag, cell);
      }
      html.append("</tr>\n");
      tag = "td";
    }
    html.append("</table>\n");
    return this;
  }

  /** Plots in a row stand side by side. */
  public Report plot(Plot plot) throws IOException {
    byte[] png;
    try {
      png = plot.png();
    } catch (LinkageError | InternalError e) {
      throw new IOException("cannot draw plots; install fontconfig and a font such as DejaVu", e);
    }
    html.append("<img width=\"%s\" height=\"%s\"".formatted(Plot.WIDTH, Plot.HEIGHT));
    html.append(" alt=\"").append(escaped(plot.title())).append("\" src=\"data:image/png;base64,");
    html.append(Base64.getEncoder().encodeToString(png)).append("\">\n");
    return this;
  }

  /** Refuses what {@link ReportFile#check} refuses. */
  public void writeTo(Path file) throws IOException {
    ReportFile.write(file, html + "</html>\n");
  }

  private Report element(String tag, String text) {
    html.append("<%s>%s</%s>\n".formatted(tag, escaped(text), tag));
    return this;
  }

  private static String escaped(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
