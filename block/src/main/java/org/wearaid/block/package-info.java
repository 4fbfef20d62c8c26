/** The interfaces through which everything reaches storage and time. Touches nothing itself. */
@NullMarked
package org.wearaid.block;

import org.jspecify.annotations.NullMarked;
