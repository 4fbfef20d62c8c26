package org.wearaid.array.clean;

/** A page to move, for as long as the map has this entry at its address. */
public record Move(long address, long entry) {}
