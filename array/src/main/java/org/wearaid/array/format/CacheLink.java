package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.UUID;

/**
 * What ties an array and its cache together, in the labels of both.
 *
 * <p>The token changes at each opening for writing, and when a member leaves or joins: first in the
 * cache, then in the array, and then the cache forgets the old one. With the generation, that
 * exposes a drive of either that was left behind.
 *
 * @param isCache whether this label is the cache's
 * @param partner the id of the other
 * @param reliedOn in the array: whether the cache may hold data that the array lacks
 * @param previousToken in the cache: the array's token, until the array has the new one
 * @param generation in the array: the least that the cache's label must have
 * @param hasTableCopies in the cache: whether its last slots have given way to copies of its table
 */
public record CacheLink(
    boolean isCache,
    UUID partner,
    boolean reliedOn,
    long token,
    long previousToken,
    long generation,
    boolean hasTableCopies) {
  static final int BYTES = 43;

  public static CacheLink toCache(UUID cacheId, long token) {
    return new CacheLink(false, cacheId, false, token, 0, 0, false);
  }

  public static CacheLink toArray(UUID arrayId, long token, long previousToken) {
    return new CacheLink(true, arrayId, false, token, previousToken, 0, false);
  }

  public CacheLink withToken(long next) {
    return withTokens(next, previousToken);
  }

  public CacheLink withTokens(long next, long previous) {
    return new CacheLink(isCache, partner, reliedOn, next, previous, generation, hasTableCopies);
  }

  public CacheLink withTableCopies() {
    return new CacheLink(isCache, partner, reliedOn, token, previousToken, generation, true);
  }

  public CacheLink relying(boolean relies, long cacheGeneration) {
    return new CacheLink(false, partner, relies, token, 0, cacheGeneration, false);
  }

  /** Whether a release that knows no caches would go wrong with this label. */
  boolean mustBeKnown() {
    return isCache || reliedOn;
  }

  /** Of the array's link: whether neither it nor a cache with this label has missed writes. */
  public boolean isUpToDate(Label cache) {
    CacheLink theirs = cache.extensions().link();
    return theirs != null
        && (theirs.token == token || theirs.previousToken == token)
        && cache.generation() >= generation;
  }

  static CacheLink get(ByteBuffer in) {
    return new CacheLink(
        in.get() != 0,
        Envelope.getId(in),
        in.get() != 0,
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.hasRemaining() && in.get() != 0);
  }

  void put(ByteBuffer out) {
    Envelope.putId(out.put((byte) (isCache ? 1 : 0)), partner);
    out.put((byte) (reliedOn ? 1 : 0)).putLong(token).putLong(previousToken).putLong(generation);
    out.put((byte) (hasTableCopies ? 1 : 0));
  }
}
