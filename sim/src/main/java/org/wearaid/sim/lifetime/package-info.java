/** The real engine on emulated drives, in virtual time, until they wear out. */
@NullMarked
package org.wearaid.sim.lifetime;

import org.jspecify.annotations.NullMarked;
