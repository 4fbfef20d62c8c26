/** What mounting needs of Linux and Java lacks: C calls and the table of mounts. */
@NullMarked
package org.wearaid.daemon.linux;

import org.jspecify.annotations.NullMarked;
