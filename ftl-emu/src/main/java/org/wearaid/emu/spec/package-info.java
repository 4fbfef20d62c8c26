/** What an emulated SSD is made of, with presets and defaults. Immutable values; no I/O. */
@NullMarked
package org.wearaid.emu.spec;

import org.jspecify.annotations.NullMarked;
