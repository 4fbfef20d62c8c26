/** What Linux has and Java lacks: C calls, the table of mounts and the service manager. */
@NullMarked
package org.wearaid.daemon.linux;

import org.jspecify.annotations.NullMarked;
