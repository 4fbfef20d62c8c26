/**
 * Puts the models and the engine's geometry together, to compare levels on one set of drives. No
 * I/O.
 */
@NullMarked
package org.wearaid.sim.plan;

import org.jspecify.annotations.NullMarked;
