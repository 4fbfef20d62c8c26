package org.wearaid.sim.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.Skew;
import org.wearaid.sim.experiment.RetentionExperiment;
import org.wearaid.sim.experiment.RetentionExperiment.Curve;
import org.wearaid.sim.experiment.RetentionExperiment.Point;
import org.wearaid.sim.experiment.RetentionExperiment.Setup;
import org.wearaid.sim.experiment.TeccExperiment;
import org.wearaid.sim.experiment.TeccScenario;

class ReportTest {
  @TempDir Path folder;

  private String html(Report report) throws IOException {
    report.writeTo(folder.resolve("report.html"));
    return Files.readString(folder.resolve("report.html"));
  }

  private static List<BufferedImage> images(String html) throws IOException {
    List<BufferedImage> images = new ArrayList<>();
    for (var source = Pattern.compile("src=\"([^\"]*)\"").matcher(html); source.find(); ) {
      String[] parts = source.group(1).split(",", 2);
      assertThat(parts[0]).isEqualTo("data:image/png;base64");
      images.add(ImageIO.read(new ByteArrayInputStream(Base64.getDecoder().decode(parts[1]))));
    }
    return images;
  }

  @Test
  void textStaysTextAndPlotsAreEmbedded() throws IOException {
    String text = "<b>\"&";
    Plot plot = new Plot(text, "x", "y").logarithmic();
    plot.series("y", 0, Plot.Style.LINE, List.of(0.0, 1.0, 50.0), x -> x, x -> 100 / x);
    String html = html(new Report(text).paragraph(text).table(List.of(List.of(text))).plot(plot));
    assertThat(html).doesNotContain("<b>").contains("<th>&lt;b&gt;&quot;&amp;</th>");
    BufferedImage image = images(html).getFirst();
    assertThat(image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth()))
        .contains(0xffd55e00);
  }

  @Test
  void theRetentionReportPairsItsCurves() throws IOException {
    Skew skew = new Skew(0.2, 0.8);
    List<Point> points = List.of(new Point(1000, 2.2, 2, 0.5, 0.5));
    List<Curve> curves =
        List.of(
            new Curve(new Setup(skew, 0.01, Retention.SCRUB, Separation.TUNED), points, 0),
            new Curve(new Setup(skew, 0.01, Retention.INCREMENTAL, Separation.TUNED), points, 0),
            new Curve(new Setup(skew, 0.01, Retention.SCRUB, Separation.FIXED), points, 0));
    String html = html(RetentionReport.of(new RetentionExperiment(64 << 20, 1, 1), curves));
    assertThat(images(html)).hasSize(3);
    assertThat(html).contains("Figure 10: 80% on 20%", "<td>10.0%</td>");
  }

  @Test
  void theTeccReportShowsGapsAndOwnsUpToItsFittedConstant() throws IOException {
    var result =
        new TeccExperiment.Result(
            List.of(new TeccExperiment.Cell(3, 5000, 2, 2, 2.1, 1.5, 4)),
            List.of(new TeccExperiment.Life(TeccScenario.PAPER, 42, 30_000, 1.03, 1.3, 1.4)));
    assertThat(TeccReport.table(result).getLast()).endsWith("0.0%", "5.0%", "25.0%", "100.0%");
    String html = html(TeccReport.of(new TeccExperiment(1), result));
    assertThat(images(html)).hasSize(3);
    assertThat(html).contains("fitted to the table", "longest at 42 bits, and in Table 2.4 at 42.");
  }

  @Test
  void aReportReplacesNothingButAPageOrAnEmptyFile() throws IOException {
    Path drive = folder.resolve("drive");
    DriveSpec spec = DriveSpec.builder(8 << 20, Preset.MLC).build();
    EmulatedSsd.create(drive, spec);
    Path blank = Files.write(folder.resolve("blank"), new byte[8192]);
    Path notes = Files.writeString(folder.resolve("notes.html"), "about <html> pages");
    Path link = Files.createSymbolicLink(folder.resolve("link.html"), drive);
    Path dangling = Files.createSymbolicLink(folder.resolve("dangling"), folder.resolve("gone"));
    for (Path file : List.of(drive, blank, notes, link, dangling, folder)) {
      assertThatThrownBy(() -> new Report("new").writeTo(file))
          .hasMessageContainingAll(file.toString(), "choose another name");
    }
    assertThat(EmulatedSsd.inspect(drive).spec()).isEqualTo(spec);
    assertThat(blank).hasBinaryContent(new byte[8192]);
    assertThat(notes).hasContent("about <html> pages");
    assertThat(folder.toFile().list()).hasSize(5);
  }

  @Test
  void anOldPageIsReplacedWholeAndKeepsItsLinkAndPermissions() throws IOException {
    Path page = folder.resolve("page");
    Path link = Files.createSymbolicLink(folder.resolve("link"), page);
    var permissions = PosixFilePermissions.fromString("rw-r-----");
    for (String old : List.of("", "<!DOCTYPE html>\n", "\uFEFF\n<HTML lang=en>")) {
      Files.setPosixFilePermissions(Files.writeString(page, old), permissions);
      try (var reader = Files.newInputStream(page)) {
        new Report("new").writeTo(link);
        assertThat(reader).hasBinaryContent(old.getBytes(StandardCharsets.UTF_8));
      }
      assertThat(page).content().contains("<h1>new</h1>");
      assertThat(Files.getPosixFilePermissions(page)).isEqualTo(permissions);
    }
    assertThat(link).isSymbolicLink();
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("page", "link");
  }
}
