/** Emulated SSDs as commands see them: their info as JSON, and orders on a file or via a daemon. */
@NullMarked
package org.wearaid.daemon.emu;

import org.jspecify.annotations.NullMarked;
