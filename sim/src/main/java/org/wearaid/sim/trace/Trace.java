package org.wearaid.sim.trace;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A trace file whose format is known. It can be read any number of times, by any thread. */
public final class Trace {
  public static final int PAGE_BYTES = 4096;

  private static final int HEAD_LINES = 2000;
  private static final int VOTING_LINES = 50;
  private static final char[] SEPARATORS = {',', ';', '|', Fields.BLANKS};

  /** Of two that fit as many lines, the earlier is taken. */
  private static final List<Function<Head, Parser>> PARSERS =
      List.of(
          head -> new TableParser(Table.MSR, head),
          head -> new TableParser(Table.CLOUDPHYSICS, head),
          head -> new TableParser(Table.SPC, head),
          head -> new TableParser(Table.DISKSIM, head),
          BlkparseParser::new,
          _ -> new FioParser(true),
          _ -> new FioParser(false));

  private final Path file;
  private final Head head;
  private final Function<Head, Parser> parsers;
  private final @Nullable Tick givenTick;

  private Trace(Path file, Head head, Function<Head, Parser> parsers, @Nullable Tick givenTick) {
    this.file = file;
    this.head = head;
    this.parsers = parsers;
    this.givenTick = givenTick;
  }

  /**
   * Recognises a file by its first lines.
   *
   * @param tick replaces the format's own unit of time
   */
  public static Trace open(Path file, @Nullable Tick tick) throws IOException {
    List<String> lines = new ArrayList<>();
    String complaint = file + " holds no requests";
    int voters = 0;
    int voting = 0;
    try (Lines text = new Lines(file)) {
      while (lines.size() < HEAD_LINES && text.next()) {
        lines.add(text.text());
        if (voters < VOTING_LINES) {
          voting++;
          if (!Head.isTitle(text.text()) && voters++ == 0) {
            complaint =
                text.place() + ": " + BadLine.quoted(text.text()) + " is of no known format";
          }
        }
      }
    }
    Trace best = null;
    int mostVotes = 0;
    for (Function<Head, Parser> parsers : PARSERS) {
      for (char separator : SEPARATORS) {
        int votes = votes(parsers, new Head(lines.subList(0, voting), separator));
        if (votes > mostVotes) {
          mostVotes = votes;
          best = new Trace(file, new Head(lines, separator), parsers, tick);
        }
      }
    }
    if (best == null) {
      throw new IOException(
          complaint + "; give an MSR, DiskSim, SPC, CloudPhysics, blkparse or fio iolog trace");
    }
    return best;
  }

  private static int votes(Function<Head, Parser> parsers, Head head) {
    Parser parser = parsers.apply(head);
    int votes = 0;
    for (Fields line : head.fields()) {
      votes += parser.fits(line) ? 1 : 0;
    }
    return votes;
  }

  public Path file() {
    return file;
  }

  /** Starts a pass from the first request. */
  public TraceReader read() throws IOException {
    return new TraceReader(new Lines(file), head, parsers.apply(head), givenTick);
  }

  /** For a pass that ends sooner than an earlier one. */
  public IOException changed() {
    return new IOException(file + " changed while it was read; run again");
  }
}
