/** Block devices and plain files on Linux. Reaches them through system calls, not through NIO. */
@NullMarked
package org.wearaid.block.linux;

import org.jspecify.annotations.NullMarked;
