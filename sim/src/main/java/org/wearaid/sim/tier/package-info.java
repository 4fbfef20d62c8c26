/** Replays a trace through a model of a cache tier, page by page. Touches only the trace. */
@NullMarked
package org.wearaid.sim.tier;

import org.jspecify.annotations.NullMarked;
