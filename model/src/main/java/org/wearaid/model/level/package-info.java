/** What each RAID level survives, and what it costs in space and writes. No I/O. */
@NullMarked
package org.wearaid.model.level;

import org.jspecify.annotations.NullMarked;
