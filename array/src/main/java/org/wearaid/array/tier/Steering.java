package org.wearaid.array.tier;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.format.CacheHeader;
import org.wearaid.array.format.CacheTuning;
import org.wearaid.array.tier.admit.Admission;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.array.wear.Standing;
import org.wearaid.block.Clock;
import org.wearaid.block.Completion;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.model.tier.Tier;

/**
 * Runs the admission policy that the settings name, on what is measured of the two tiers. Owned by
 * the serial.
 */
final class Steering {
  /** What a policy may keep for each page of the cache. */
  static final int BYTES_PER_PAGE = 40;

  /** A mean follows about so many requests. */
  private static final double REQUESTS_REMEMBERED = 256;

  private static final double LEAST_MILLIS = 1e-3;

  /** The paper's target is so many times its storage's read, and its cache's write. */
  private static final double HEADROOM = 2;

  /** The paper's Table II stands in for drives that do not tell their wear. */
  private static final double ASSUMED_CACHE_CYCLES = 100_000;

  private static final double ASSUMED_MAIN_CYCLES = 10_000;

  /** Where part of a request goes. */
  enum Path {
    CACHE_READ,
    CACHE_WRITE,
    MAIN_READ,
    MAIN_WRITE
  }

  private final Layer main;
  private final Layer cache;
  private final int cachePages;
  private final Serial serial;
  private final Clock clock;
  private final RandomGenerator random;
  private final Map<Path, Double> meanMillis = new EnumMap<>(Path.class);
  private double overallMillis = Double.NaN;
  private CacheTuning tuning;
  private Admission admission;

  Steering(Layer main, Layer cache, int cachePages, Serial serial, Environment environment) {
    this.main = main;
    this.cache = cache;
    this.cachePages = cachePages;
    this.serial = serial;
    this.clock = environment.clock();
    this.random = new SplittableRandom(environment.random().nextLong());
    this.tuning = main.underLock(() -> main.labels().extensions().cache());
    this.admission = newAdmission();
  }

  private Admission newAdmission() {
    Thresholds fixed = tuning.fixed();
    if (fixed == null) {

      return Admission.adaptive(tuning.policy(), cachePages, measure(), targetMillis(), random);
    }
    return Admission.fixed(tuning.policy(), cachePages, withinRange(fixed), random);
  }

  private Thresholds withinRange(Thresholds given) {
    AdmitPolicy policy = tuning.policy();
    return policy == AdmitPolicy.PROBABILITY || policy == AdmitPolicy.SPLIT
        ? new Thresholds(Math.min(1, given.read()), Math.min(1, given.write()))
        : given;
  }

  void follow(CacheTuning wanted, boolean writesBack) {
    if (!wanted.equals(tuning)) {
      tuning = wanted;
      admission = newAdmission();
    }
    admission.measured(measure());
    admission.aimAt(targetMillis());
    admission.writesThrough(!writesBack);
  }

  /** The slower of the two paths bounds the latency of a cache that admits all. */
  private double targetMillis() {
    return tuning.targetMicros() == CacheTuning.RELATIVE_TARGET
        ? HEADROOM * Math.max(millis(Path.MAIN_READ), millis(Path.CACHE_WRITE))
        : tuning.targetMicros() / 1e3;
  }

  private MixedArray measure() {
    return new MixedArray(
        describe(cache, ASSUMED_CACHE_CYCLES, Path.CACHE_READ, Path.CACHE_WRITE),
        describe(main, ASSUMED_MAIN_CYCLES, Path.MAIN_READ, Path.MAIN_WRITE));
  }

  /**
   * By the member that has least left. Its measured wear includes the drive's own amplification.
   */
  private Tier describe(Layer layer, double assumedCycles, Path read, Path write) {
    double memberBytes = (double) layer.spec().geometry().minimumMemberBytes();
    Standing.Wear wear =
        layer.underLock(() -> layer.wear().review(layer.roster().active())).prospects().stream()
            .flatMap(prospect -> Stream.ofNullable(prospect.standing().wear()))
            .filter(each -> each.lifePerByte() > 0)
            .min(Comparator.comparingDouble(each -> (1 - each.lifeUsed()) / each.lifePerByte()))
            .orElse(null);
    return new Tier(
        memberBytes * layer.roster().members().size(),
        wear == null ? assumedCycles : 1 / (wear.lifePerByte() * memberBytes),
        wear == null ? 0 : wear.lifeUsed(),
        layer.writeAmplification(),
        millis(read),
        millis(write));
  }

  /** A path that has not been taken yet is assumed to be like the others. */
  private double millis(Path path) {
    double mean = meanMillis.getOrDefault(path, overallMillis);
    return mean > LEAST_MILLIS ? mean : LEAST_MILLIS;
  }

  /** A completion from any thread, which notes the time since now and goes on in the serial. */
  Completion timed(Path path, Completion then) {
    long startNanos = clock.nanoTime();
    return failure -> {
      double millis = (clock.nanoTime() - startNanos) / 1e6;
      serial.execute(
          () -> {
            meanMillis.merge(path, millis, Steering::blend);
            overallMillis = Double.isNaN(overallMillis) ? millis : blend(overallMillis, millis);
            then.complete(failure);
          });
    };
  }

  private static double blend(double mean, double latest) {
    return mean + (latest - mean) / REQUESTS_REMEMBERED;
  }

  double latencyMillis() {
    return overallMillis;
  }

  Thresholds thresholds() {
    return admission.thresholds();
  }

  void begin(boolean writes, Span span) {
    int pageCount = Math.toIntExact(span.last() - span.first() + 1);
    admission.request(writes, span.first(), pageCount, span.lengthBytes());
  }

  void hit(boolean wasDirty) {
    admission.hit(wasDirty);
  }

  /** Returns whether the page is to enter the cache. */
  boolean miss(long address) {
    return admission.miss(address);
  }

  void discard(Span span) {
    admission.trim(span.first(), span.last() - span.first() + 1);
  }

  CacheHeader header(long stamp, int nextSlot) {
    return new CacheHeader(
        stamp, nextSlot, tuning.policy(), tuning.fixed() == null ? thresholds() : null);
  }

  void resume(@Nullable CacheHeader header) {
    if (header != null && header.policy() == tuning.policy() && header.thresholds() != null) {
      admission.resume(withinRange(header.thresholds()));
    }
  }
}
