/**
 * Flash writes for each host write, in steady state. Pure functions; no I/O.
 *
 * <p>Over-provisioning is always extra flash as a share of the data. The papers are named in {@code
 * org.wearaid.model.error}.
 */
@NullMarked
package org.wearaid.model.amplification;

import org.jspecify.annotations.NullMarked;
