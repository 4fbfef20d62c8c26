/**
 * The cache tier: a second array, whose volume holds slots for pages of the first. It reaches both
 * only through {@link org.wearaid.array.tier.Layer}, and all its state belongs to one {@link
 * org.wearaid.array.tier.Serial}.
 */
@NullMarked
package org.wearaid.array.tier;

import org.jspecify.annotations.NullMarked;
