/** Wins space back: moves live pages out of segments, and discards the empty ones. */
@NullMarked
package org.wearaid.array.clean;

import org.jspecify.annotations.NullMarked;
