/** An array's settings, and the quantities in them, as people write them. No I/O. */
@NullMarked
package org.wearaid.daemon.setting;

import org.jspecify.annotations.NullMarked;
