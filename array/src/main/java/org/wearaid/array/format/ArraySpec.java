package org.wearaid.array.format;

import java.util.UUID;

/**
 * What was settled when the array was created.
 *
 * @param layout that of metadata and of new segments
 */
public record ArraySpec(
    UUID id,
    String name,
    long createdMillis,
    Layout layout,
    Geometry geometry,
    long volumePages,
    int reserveMillionths) {

  public static final int MOST_NAME_BYTES = 64;

  public long sizeBytes() {
    return volumePages * Page.BYTES;
  }

  public double reserve() {
    return reserveMillionths / 1e6;
  }
}
