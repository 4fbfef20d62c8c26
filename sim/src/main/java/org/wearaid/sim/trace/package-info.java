/**
 * Block traces as streams of requests. Opens the trace's own file, to read it, and nothing that the
 * trace names.
 */
@NullMarked
package org.wearaid.sim.trace;

import org.jspecify.annotations.NullMarked;
