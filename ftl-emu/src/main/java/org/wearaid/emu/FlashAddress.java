package org.wearaid.emu;

/**
 * Where a flash page lies. All count from 0.
 *
 * @param block the block within the chip, which is also the number of its superblock
 * @param page the page within the block
 */
public record FlashAddress(int chip, int block, int page) {}
