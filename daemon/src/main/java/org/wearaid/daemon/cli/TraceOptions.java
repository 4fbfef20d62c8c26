package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.wearaid.sim.trace.Tick;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceSummary;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The flags that name a block trace, and how a result describes it. */
final class TraceOptions {
  @Option(
      names = "--trace",
      paramLabel = "FILE",
      description = "An MSR, DiskSim, SPC, CloudPhysics, blkparse or fio trace, gzipped or not.")
  @Nullable Path file;

  @Option(
      names = "--time-unit",
      paramLabel = "ns|100ns|us|ms|s",
      converter = TickParser.class,
      description = "Of the trace's times. Default: the format's; for DiskSim, a guess.")
  @Nullable Tick tick;

  /** Or null without {@code --trace}. Wrong usage is an {@link IllegalArgumentException}. */
  @Nullable Trace open() throws IOException {
    if (file == null && tick != null) {
      throw new IllegalArgumentException("--time-unit needs --trace");
    }
    return file == null ? null : Trace.open(file, tick);
  }

  /** The value of a result's key {@code trace}. Text output must show the notes too. */
  static ObjectNode toJson(TraceSummary trace) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("format", trace.format())
            .put("time_unit", trace.tick().symbol())
            .put("seconds", trace.seconds() > 0 ? Double.valueOf(trace.seconds()) : null)
            .put("devices", trace.deviceCount())
            .put("reads", trace.reads().requests())
            .put("writes", trace.writes().requests())
            .put("trims", trace.trims().requests())
            .put("read_bytes", trace.reads().bytes())
            .put("written_bytes", trace.writes().bytes())
            .put("footprint_bytes", trace.footprint().sizeBytes());
    trace.notes().forEach(json.putArray("notes")::add);
    return json;
  }

  static final class TickParser implements ITypeConverter<Tick> {
    @Override
    public Tick convert(String text) {
      return Units.parse(Tick::of, text);
    }
  }
}
