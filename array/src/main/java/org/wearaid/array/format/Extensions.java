package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The tagged fields at the end of a label. One that has its default is not stored.
 *
 * @param link null unless the array has a cache, or is one
 * @param lost the first stretches of the volume that could not be read
 * @param standby null unless the drive is a spare or is being rebuilt
 * @param unknown fields of later releases, which are carried along
 */
public record Extensions(
    Tuning tuning,
    Warp warp,
    Care care,
    CacheTuning cache,
    @Nullable CacheLink link,
    Ages ages,
    WearHistory wear,
    ScrubState scrub,
    List<Range> lost,
    @Nullable Standby standby,
    Safeguards safeguards,
    List<Label.Extension> unknown) {
  public static final Extensions NONE =
      new Extensions(
          Tuning.DEFAULT,
          Warp.DEFAULT,
          Care.DEFAULT,
          CacheTuning.DEFAULT,
          null,
          Ages.NONE,
          WearHistory.NONE,
          ScrubState.NEVER,
          List.of(),
          null,
          Safeguards.NONE,
          List.of());

  /** Few enough that most labels stay within one page. */
  public static final int MOST_LOST_RANGES = 128;

  private static final int TUNING = 1;
  private static final int SCRUB = 2;
  private static final int LOST = 3;
  private static final int STANDBY = 4;
  private static final int WARP = 5;
  private static final int CARE = 6;
  private static final int AGES = 7;
  private static final int WEAR = 8;
  private static final int CACHE = 9;
  private static final int LINK = 10;
  private static final int SAFEGUARDS = 11;

  public Extensions with(
      Tuning otherTuning, Warp otherWarp, Care otherCare, CacheTuning otherCache) {
    return new Extensions(
        otherTuning,
        otherWarp,
        otherCare,
        otherCache,
        link,
        ages,
        wear,
        scrub,
        lost,
        standby,
        safeguards,
        unknown);
  }

  public Extensions with(Ages other) {
    return new Extensions(
        tuning, warp, care, cache, link, other, wear, scrub, lost, standby, safeguards, unknown);
  }

  public Extensions with(WearHistory other) {
    return new Extensions(
        tuning, warp, care, cache, link, ages, other, scrub, lost, standby, safeguards, unknown);
  }

  public Extensions with(ScrubState other) {
    return new Extensions(
        tuning, warp, care, cache, link, ages, wear, other, lost, standby, safeguards, unknown);
  }

  public Extensions with(Safeguards other) {
    return new Extensions(
        tuning, warp, care, cache, link, ages, wear, scrub, lost, standby, other, unknown);
  }

  public Extensions withLink(@Nullable CacheLink other) {
    return new Extensions(
        tuning, warp, care, cache, other, ages, wear, scrub, lost, standby, safeguards, unknown);
  }

  public Extensions withLost(List<Range> other) {
    return new Extensions(
        tuning, warp, care, cache, link, ages, wear, scrub, other, standby, safeguards, unknown);
  }

  public Extensions withStandby(@Nullable Standby other) {
    return new Extensions(
        tuning, warp, care, cache, link, ages, wear, scrub, lost, other, safeguards, unknown);
  }

  static Extensions of(List<Label.Extension> fields) {
    Tuning tuning = Tuning.DEFAULT;
    Warp warp = Warp.DEFAULT;
    Care care = Care.DEFAULT;
    CacheTuning cache = CacheTuning.DEFAULT;
    CacheLink link = null;
    Ages ages = Ages.NONE;
    WearHistory wear = WearHistory.NONE;
    ScrubState scrub = ScrubState.NEVER;
    List<Range> lost = new ArrayList<>();
    Standby standby = null;
    Safeguards safeguards = Safeguards.NONE;
    List<Label.Extension> unknown = new ArrayList<>();
    for (Label.Extension field : fields) {
      ByteBuffer in = field.value().duplicate().order(ByteOrder.LITTLE_ENDIAN);
      switch (field.tag()) {
        case TUNING -> tuning = Tuning.get(in);
        case SCRUB -> scrub = ScrubState.get(in);
        case STANDBY -> standby = Standby.get(in);
        case WARP -> warp = Warp.get(in);
        case CARE -> care = Care.get(in);
        case CACHE -> cache = CacheTuning.get(in);
        case LINK -> link = CacheLink.get(in);
        case AGES -> ages = Ages.get(in);
        case WEAR -> wear = WearHistory.get(in);
        case SAFEGUARDS -> safeguards = Safeguards.get(in);
        case LOST -> {
          while (in.hasRemaining()) {
            lost.add(Range.get(in));
          }
        }
        default -> unknown.add(field);
      }
    }
    return new Extensions(
        tuning,
        warp,
        care,
        cache,
        link,
        ages,
        wear,
        scrub,
        List.copyOf(lost),
        standby,
        safeguards,
        List.copyOf(unknown));
  }

  List<Label.Extension> fields() {
    List<Label.Extension> fields = new ArrayList<>(unknown);
    if (!tuning.equals(Tuning.DEFAULT)) {
      fields.add(field(TUNING, Tuning.BYTES, tuning::put));
    }
    if (!scrub.equals(ScrubState.NEVER)) {
      fields.add(field(SCRUB, ScrubState.BYTES, scrub::put));
    }
    if (!lost.isEmpty()) {
      fields.add(field(LOST, lost.size() * Range.BYTES, out -> lost.forEach(r -> r.put(out))));
    }
    if (standby != null) {
      fields.add(field(STANDBY, Standby.BYTES, standby::put));
    }
    if (!warp.equals(Warp.DEFAULT)) {
      fields.add(field(WARP, Warp.BYTES, warp::put));
    }
    if (!care.equals(Care.DEFAULT)) {
      fields.add(field(CARE, Care.BYTES, care::put));
    }
    if (!ages.equals(Ages.NONE)) {
      fields.add(field(AGES, ages.bytes(), ages::put));
    }
    if (!wear.equals(WearHistory.NONE)) {
      fields.add(field(WEAR, wear.bytes(), wear::put));
    }
    if (!cache.equals(CacheTuning.DEFAULT)) {
      fields.add(field(CACHE, CacheTuning.BYTES, cache::put));
    }
    if (link != null) {
      fields.add(field(LINK, CacheLink.BYTES, link::put));
    }
    if (!safeguards.equals(Safeguards.NONE)) {
      fields.add(field(SAFEGUARDS, safeguards.bytes(), safeguards::put));
    }
    return fields;
  }

  private static Label.Extension field(int tag, int bytes, Consumer<ByteBuffer> content) {
    ByteBuffer out = ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    content.accept(out);
    return new Label.Extension(tag, out.clear());
  }
}
