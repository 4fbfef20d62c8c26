package org.wearaid.array;

import org.wearaid.block.BlockDevice;

/**
 * An open device that is, or is to become, a member. Its opener closes it, after the volume.
 *
 * @param path what messages call the drive; members are recognised by label alone
 */
public record Drive(String path, BlockDevice device) {}
