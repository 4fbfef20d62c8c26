/** Rebuilds the state in memory from the members when an array is opened. May wait for drives. */
@NullMarked
package org.wearaid.array.recovery;

import org.jspecify.annotations.NullMarked;
