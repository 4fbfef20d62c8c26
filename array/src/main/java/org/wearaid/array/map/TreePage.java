package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/**
 * A page of a tree that is to be stored.
 *
 * @param height 0 for a leaf
 * @param index its place among the pages of that height
 * @param content fills in a page of zeroes. One that stays so is not stored at all
 */
public record TreePage(PageTree tree, int height, long index, Consumer<MemorySegment> content) {}
