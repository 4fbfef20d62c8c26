package org.wearaid.array.member;

import org.wearaid.array.format.Label;

/**
 * A drive and the newest label on it.
 *
 * @param newestPair which of the two pairs of copies holds that label
 */
public record Labelled(
    String path, WatchedDevice device, Label label, int newestPair, int intactCopies) {}
