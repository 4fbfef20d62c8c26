package org.wearaid.array.format;

import java.util.UUID;
import java.util.regex.Pattern;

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

  private static final Pattern NAME =
      Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0," + (MOST_NAME_BYTES - 1) + "}");

  public static boolean isName(String name) {
    return NAME.matcher(name).matches();
  }

  /** Whether a stored map entry names a cell of the log. */
  public boolean isInLog(long entry) {
    long page = MapEntry.memberPage(entry);
    return entry == MapEntry.mapped(MapEntry.slot(entry), page, MapEntry.width(entry))
        && page >= geometry.logOffsetPages()
        && page < geometry.memberPage(geometry.segmentCount(), 0)
        && MapEntry.slot(entry) < layout.code().columns()
        && MapEntry.width(entry) <= layout.code().dataColumns();
  }

  public long sizeBytes() {
    return volumePages * Page.BYTES;
  }

  public double reserve() {
    return reserveMillionths / 1e6;
  }
}
