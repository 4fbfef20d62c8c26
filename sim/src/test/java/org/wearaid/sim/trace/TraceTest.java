package org.wearaid.sim.trace;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceTest {
  private static final List<String> REQUESTS =
      List.of("0.0000 0 WRITE 1048576 4096", "0.5005 0 READ 512 8192", "2.0000 0 READ 0 512");

  /** The same three requests in each format. */
  private static final Map<String, String> SAMPLES =
      Map.of(
          "msr",
          """
          128166000000000001,web,0,Write,1048576,4096,77
          128166000005005001,web,0,Read,512,8192,77
          128166000020000001,web,0,Read,0,512,77
          """,
          "cloudphysics",
          """
          1,7000000,2a,4096,2048
          1,7500500,28,8192,1
          1,9000000,88,512,0
          """,
          "spc",
          """
          3,2048,4096,w,0.25
          3,1,8192,r,0.7505
          3,0,512,R,2.25,more
          """,
          "disksim",
          """
          10.0 2 2048 8 0
          510.5 2 1 16 1
          2010 2 0 1 1
          """,
          "blkparse",
          """
            8,16   1   1   0.000000000  42  A  WS 2048 + 8 <- (8,17) 0
            8,16   1   2   0.000000000  42  Q  WS 2048 + 8 [my job]
            8,16   1   3   0.000001000  42  P   N [my job]
            8,16   1   0   0.000002000   0  m   N cfq42 insert_request
            8,16   1   4   0.000003000  42  D  WS 2048 + 8 [my job]
            8,16   1   5   0.100000000  42  Q FWS [my job]
            8,16   1   6   0.500500000  42  Q  RA 1 + 16 [my job]
            8,16   1   7   2.000000000  42  Q  RM 0 + 1 [my job]
          CPU1 (sdb):
           Reads Queued:  2,  8KiB  Writes Queued:  1,  4KiB
           Read depth:    1         Write depth:    1
           IO unplugs:    0         Timer unplugs:  0
          Throughput (R/W): 4KiB/s / 2KiB/s
          Events (sdb): 7 entries
          Skips: 0 forward (0 -   0.0%)
          Input file sdb.blktrace.1 added
          """,
          "fio-v2",
          """
          fio version 2 iolog
          /no/such add
          /no/such open
          /no/such write 1048576 4096
          /no/such wait 500500 0
          /no/such read 512 8192
          /no/such sync 0 0
          /no/such wait 1499500 0
          /no/such read 0 512
          /no/such close
          """,
          "fio-v3",
          """
          fio version 3 iolog
          5 /no/such file add
          9 /no/such file open
          100 /no/such file write 1048576 4096
          500600 /no/such file read 512 8192
          2000100 /no/such file read 0 512
          2000200 /no/such file close
          """);

  @TempDir Path folder;

  private Trace trace(byte[] content) throws IOException {
    return Trace.open(Files.write(folder.resolve("t"), content), null);
  }

  private Trace trace(String text) throws IOException {
    return trace(text.getBytes(UTF_8));
  }

  private TraceSummary summary(String text) throws IOException {
    return TraceSummary.of(trace(text));
  }

  private static List<String> requests(Trace trace) throws IOException {
    List<String> requests = new ArrayList<>();
    try (TraceReader r = trace.read()) {
      while (r.next()) {
        requests.add(
            String.format(
                Locale.ROOT,
                "%.4f %d %s %d %d",
                r.seconds(),
                r.device(),
                r.op(),
                r.offsetBytes(),
                r.sizeBytes()));
      }
    }
    return requests;
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"msr", "cloudphysics", "spc", "disksim", "blkparse", "fio-v2", "fio-v3"})
  void howAFileWasSavedChangesNothing(String format) throws IOException {
    String text = SAMPLES.get(format);
    assertThat(summary(text).format()).isEqualTo(format);
    String between = text.startsWith(" ") ? "(?<=\\S) +" : "[ ,]";
    List<String> variants =
        new ArrayList<>(
            List.of(
                text,
                text.strip(),
                "\ufeff" + text,
                text.replace("\n", "\r\n"),
                text.replace("\n", "\r"),
                "\n" + text.replace("\n", "\n \n"),
                "Server 12, taken 2024-01-02\n\n" + text + "# the end\n",
                text.toUpperCase(Locale.ROOT),
                text.toLowerCase(Locale.ROOT)));
    for (String separator : List.of(",", ";", "\t", " | ", "  ")) {
      variants.add(text.replaceAll(between, separator));
    }
    for (String variant : variants) {
      assertThat(requests(trace(variant))).as(variant).isEqualTo(REQUESTS);
    }
    for (byte[] bytes : List.of(gzip(text), text.getBytes(UTF_16), text.getBytes(UTF_16LE))) {
      assertThat(requests(trace(bytes))).isEqualTo(REQUESTS);
    }
  }

  @Test
  void aHeaderSetsTheOrderAndMayBeRepeated() throws IOException {
    String header = "LBN,size,note,op,time,version\n";
    String text = "2048,4096,\"a, b\",2a,0,1\n1,8192,,28,500500,1\n";
    assertThat(requests(trace(header + text + ",,,\n" + header + "\"0\",512.0,,28,2000000,1\n")))
        .isEqualTo(REQUESTS);
  }

  @Test
  void floatingPointNumbersWithAllTheirDigitsAreTaken() throws IOException {
    String text =
        """
        10.0 2.0 2048.0 8.0 0.0
        5.105000e+02 2.000000e+00 1.000000e+00 1.600000e+01 1.000000e+00
        2.010000000E+03 2 0.000000e+00 1 1.0
        """;
    assertThat(requests(trace(text))).isEqualTo(REQUESTS);
  }

  @Test
  void commasAreDecimalMarksBetweenSemicolons() throws IOException {
    String text = SAMPLES.get("disksim").replace(' ', ';').replace('.', ',');
    assertThat(requests(trace(text))).isEqualTo(REQUESTS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          msr      | 128166000000000001 | 1.28166E+17 | line 1: the time '1.28166E+17' has lost
          msr      | ,1048576,     | ,1.82083E+11, | line 1: the address '1.82083E+11' has lost
          msr      | ,1048576,     | ,1.8208312E+11, | line 1: the address '1.8208312E+11' has lost
          spc      | 2.25          | 2.25E+00      | line 3: the time '2.25E+00' has lost
          msr      | Write         | Wrote         | line 1: the operation 'Wrote'
          msr      | ,8192,77      | ,81           | line 2: this msr trace has 7 fields
          msr      | ,8192,        | ,-8192,       | line 2: the size '-8192'
          msr      | ,8192,        | ,8192000000000, | line 2: a request of
          msr      | 128166000020000001 | ######   | line 3: the time '######'
          spc      | 3,1,          | 3,99999999999999999999, | line 2: the address
          disksim  | 1 16          | 1 1.600       | line 2: the size '1.600'
          disksim  | 510.5         | 1,510.5       | line 2: the time
          blkparse | RA 1 + 16     | RA 1E+09 + 16 | line 7: the address '1E+09' has lost
          blkparse | 0 + 1 [my job] | 0            | line 8: the event lacks
          blkparse | Skips:        | Oops:         | line 15: the device
          fio-v3   | read 512      | raed 512      | line 5: this is not fio's
          """)
  void aBadLineIsReportedByItsNumber(String format, String good, String bad, String message) {
    String text = SAMPLES.get(format).replace(good, bad).replace("\n", "\r\n");
    assertThatIOException().isThrownBy(() -> summary(text)).withMessageContaining(message);
  }

  @Test
  void whatIsNoTraceIsRefusedWithTheReason() throws IOException {
    Map<String, String> reasons =
        Map.of(
            "",
            "holds no requests",
            "x\n1,2,3\n",
            "line 2: '1,2,3' is of no known format",
            "time,offset,size,type,volume\n1,2048,8,1,1\n",
            "no known format",
            "fio version 2 iolog\n/a add\n",
            "no read or write",
            "PK\3\4",
            "zip",
            "\0\0\0\0",
            "not text",
            "7".repeat(70_000),
            "too long");
    reasons.forEach(
        (text, reason) ->
            assertThatIOException().isThrownBy(() -> summary(text)).withMessageContaining(reason));
    byte[] whole = gzip(SAMPLES.get("msr").repeat(2000));
    assertThatIOException()
        .isThrownBy(() -> TraceSummary.of(trace(Arrays.copyOf(whole, whole.length - 20))))
        .withMessageContaining("cut short");
    assertThatIOException()
        .isThrownBy(() -> Trace.open(folder, null))
        .withMessageContaining("not a plain file");
  }

  @Test
  void linesAreCountedAcrossBuffers() {
    String text = SAMPLES.get("spc").replace("\n", "\r\n").repeat(9000) + "oops";
    assertThatIOException().isThrownBy(() -> summary(text)).withMessageContaining("line 27001:");
  }

  @Test
  void aGuessedUnitIsToldAndCanBeReplaced() throws IOException {
    TraceSummary guessed = summary("1000000 0 0 8 0\n3000000 1 0 8 1\n");
    assertThat(guessed.seconds()).isEqualTo(0.002);
    assertThat(guessed.notes()).first().asString().contains("ns was assumed");
    assertThat(guessed.footprint().pageCount()).isEqualTo(2);
    TraceSummary told = TraceSummary.of(Trace.open(folder.resolve("t"), Tick.of("US")));
    assertThat(told.seconds()).isEqualTo(2);
    assertThat(told.notes()).singleElement().asString().contains("2 devices");
  }

  @Test
  void whatWasLeftOutOrRoundedIsTold() throws IOException {
    String rounded = SAMPLES.get("msr").replace("001,", "000,");
    assertThat(summary(rounded + rounded.replace("8192", "0")).notes())
        .satisfiesExactly(
            note -> assertThat(note).contains("spreadsheet"),
            note -> assertThat(note).contains("dated before").endsWith(": 1."),
            note -> assertThat(note).contains("no bytes").endsWith(": 1."));
  }

  @Test
  void aCaptureWithoutQueueEventsCountsIssuedOnes() throws IOException {
    TraceSummary trace =
        summary(
            """
            8,0 0 1 0.1 7 D W 8 + 8 [a]
            8,0 0 2 0.2 0 C W 8 + 8 [0]
            8,0 0 3 0.3 7 D R 36 (12 00 00 00 24 00) [a]
            8,0 0 4 0.4 7 D DS 4 + 24 [a]
            """);
    assertThat(trace.requests()).isEqualTo(2);
    assertThat(trace.trims()).isEqualTo(new TraceSummary.Total(1, 12_288, 2));
    assertThat(trace.notes()).singleElement().asString().contains("D events");
  }

  @Test
  void theFootprintNumbersPagesInOrder() {
    SplittableRandom random = new SplittableRandom(1);
    Footprint.Builder builder = new Footprint.Builder();
    TreeSet<Long> pages = new TreeSet<>();
    for (int i = 0; i < 40; i++) {
      long first = random.nextLong(4000);
      int count = random.nextInt(1, 80);
      builder.add(first, count);
      for (long page = first; page < first + count; page++) {
        pages.add(page);
      }
    }
    Footprint footprint = new Footprint(builder);
    assertThat(footprint.pageCount()).isEqualTo(pages.size());
    for (long page = 0; page < 4200; page += 3) {
      assertThat(footprint.below(page)).isEqualTo(pages.headSet(page).size());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "msr-web0.csv.gz, msr, 100000, 13818.2",
    "msr-hm0.csv.gz, msr, 7016, 148.4",
    "cloudphysics.csv.gz, cloudphysics, 113872, 7200.1",
    "postmark.trace.gz, disksim, 62257, 490.4",
    "tpcc.trace.gz, disksim, 6999, 0.1365",
    "blkparse.txt.gz, blkparse, 15524, 9.378"
  })
  void publicTracesAreRead(String name, String format, long requests, double seconds)
      throws IOException {
    Path file = Path.of("../../shared/data/traces", name);
    assumeTrue(Files.exists(file));
    TraceSummary trace = TraceSummary.of(Trace.open(file, null));
    assertThat(trace.format()).isEqualTo(format);
    assertThat(trace.requests()).isEqualTo(requests);
    assertThat(trace.seconds()).isCloseTo(seconds, withinPercentage(0.1));
  }
}
