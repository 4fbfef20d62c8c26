/**
 * How the engine runs: one lock, one loop of agents, and pooled buffers. Knows nothing of arrays.
 */
@NullMarked
package org.wearaid.array.agent;

import org.jspecify.annotations.NullMarked;
