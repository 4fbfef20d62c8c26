/** The entry point. Prepares the process, and leaves the rest to the command line. */
@NullMarked
package org.wearaid.daemon;

import org.jspecify.annotations.NullMarked;
