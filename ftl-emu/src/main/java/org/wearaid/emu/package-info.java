/**
 * An emulated SSD: flash that wears and forgets, and the translation layer that manages it.
 *
 * <p>{@link org.wearaid.emu.EmulatedSsd} stores data, and {@link org.wearaid.emu.SimulatedDrive}
 * runs the same layer without any. The package touches only the file it is given. A <em>page</em>
 * is a logical address and a <em>location</em> a page of flash. "Park" and "Moon" are the papers
 * named in {@code org.wearaid.model.error}.
 */
@NullMarked
package org.wearaid.emu;

import org.jspecify.annotations.NullMarked;
