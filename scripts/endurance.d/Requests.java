import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.NullMarked;
import org.wearaid.sim.trace.Op;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceReader;

/**
 * Writes the requests of scripts/endurance as fio iologs, so that both sides replay the same ones.
 *
 * <p>Arguments: FOLDER VOLUME_BYTES FACTOR PATTERN PHASE... A pattern is uniform, zipf, sequential
 * or a trace's absolute path. A phase is VOLUMES:WRITES: its length, which FACTOR multiplies, and
 * the writes between two flushes, or 0 for none. Phase n, from 1, goes to FOLDER/n, and its bytes
 * are line n of stdout.
 */
@NullMarked
final class Requests {
  private static final double ZIPF_EXPONENT = 1.2;
  private static final int MOST_REQUEST_PAGES = 256;
  private static final double MOST_TRACE_VOLUMES = 1.5;

  private record Write(long page, long pageCount) {}

  /** An endless series of writes. A phase takes a multiple of {@code passLength} of them. */
  private record Pattern(Supplier<Write> writes, int passLength) {
    static Pattern repeating(List<Write> pass) {
      var endless = IntStream.iterate(0, i -> (i + 1) % pass.size()).iterator();
      return new Pattern(() -> pass.get(endless.nextInt()), pass.size());
    }
  }

  private final Random random = new Random(1);
  private final int volumePages;

  private Requests(int volumePages) {
    this.volumePages = volumePages;
  }

  public static void main(String[] args) {
    Requests requests = new Requests(Math.toIntExact(Long.parseLong(args[1]) / Trace.PAGE_BYTES));
    try {
      Pattern pattern = requests.pattern(args[3]);
      for (int phase = 1; phase + 3 < args.length; phase++) {
        String[] parts = args[phase + 3].split(":", 2);
        Path file = Path.of(args[0], Integer.toString(phase));
        double volumes = Integer.parseInt(args[2]) * Double.parseDouble(parts[0]);
        System.out.println(requests.save(pattern, volumes, Integer.parseInt(parts[1]), file));
      }
    } catch (IOException e) {
      System.err.println("wearaid: " + e.getMessage());
      System.exit(1);
    }
  }

  private Pattern pattern(String name) throws IOException {
    return switch (name) {
      case "uniform" -> new Pattern(() -> new Write(random.nextInt(volumePages), 1), 1);
      case "zipf" -> zipf();
      case "sequential" -> Pattern.repeating(folded(0, volumePages));
      default -> Pattern.repeating(writesOf(Path.of(name)));
    };
  }

  /** The ranks are scattered over the volume. */
  private Pattern zipf() {
    List<Integer> pages = new ArrayList<>(IntStream.range(0, volumePages).boxed().toList());
    Collections.shuffle(pages, random);
    double[] sums = new double[volumePages];
    Arrays.setAll(sums, rank -> StrictMath.pow(rank + 1, -ZIPF_EXPONENT));
    for (int rank = 1; rank < volumePages; rank++) {
      sums[rank] += sums[rank - 1];
    }
    return new Pattern(
        () -> {
          int found = Arrays.binarySearch(sums, random.nextDouble() * sums[volumePages - 1]);
          return new Write(pages.get(found < 0 ? -found - 1 : found), 1);
        },
        1);
  }

  /** A long trace is cut, since only windows of whole passes can be compared. */
  private List<Write> writesOf(Path file) throws IOException {
    List<Write> writes = new ArrayList<>();
    long pageCount = 0;
    try (TraceReader trace = Trace.open(file, null).read()) {
      while (pageCount < MOST_TRACE_VOLUMES * volumePages && trace.next()) {
        if (trace.op() == Op.WRITE) {
          writes.addAll(folded(trace.firstPage(), trace.pageCount()));
          pageCount += trace.pageCount();
        }
      }
    }
    if (writes.isEmpty()) {
      throw new IOException(file + " holds no writes");
    }
    return writes;
  }

  /** Addresses wrap around the volume, which keeps neighbours together and requests aligned. */
  private List<Write> folded(long firstPage, long pageCount) {
    List<Write> writes = new ArrayList<>();
    for (long done = 0; done < pageCount; done += writes.getLast().pageCount()) {
      long page = (firstPage + done) % volumePages;
      long mostPages = Math.min(MOST_REQUEST_PAGES, volumePages - page);
      writes.add(new Write(page, Math.min(pageCount - done, mostPages)));
    }
    return writes;
  }

  private long save(Pattern pattern, double volumes, int writesPerFlush, Path file)
      throws IOException {
    long pageCount = 0;
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      out.write("fio version 2 iolog\nvolume add\nvolume open\n");
      long count = 0;
      while (pageCount < volumes * volumePages || count % pattern.passLength() != 0) {
        Write write = pattern.writes().get();
        out.write("volume write " + write.page() * Trace.PAGE_BYTES);
        out.write(" " + write.pageCount() * Trace.PAGE_BYTES + "\n");
        pageCount += write.pageCount();
        count++;
        if (writesPerFlush > 0 && count % writesPerFlush == 0) {
          out.write("volume sync 0 0\n");
        }
      }
    }
    return pageCount * Trace.PAGE_BYTES;
  }
}
