/**
 * Keeps a daemon from waiting for whoever reads its stdout and stderr. It lies under the logger, so
 * it must never log, and it knows nothing of arrays.
 */
@NullMarked
package org.wearaid.daemon.log;

import org.jspecify.annotations.NullMarked;
