/**
 * Puts right what the members hold: healing, scrub, rebuild and vertical parity. Outside the
 * vertical reserve it only ever writes the very bytes that a cell should have, so a crash on the
 * way leaves nothing worse.
 */
@NullMarked
package org.wearaid.array.repair;

import org.jspecify.annotations.NullMarked;
