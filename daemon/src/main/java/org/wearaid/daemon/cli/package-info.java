/** The commands: their flags, their output and their exit codes. The only users of picocli. */
@NullMarked
package org.wearaid.daemon.cli;

import org.jspecify.annotations.NullMarked;
