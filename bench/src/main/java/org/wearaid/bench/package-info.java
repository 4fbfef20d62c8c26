/**
 * Measures the codes beside ISA-L, and the emulated SSD. Uses only their public sides; nothing uses
 * it.
 */
@NullMarked
package org.wearaid.bench;

import org.jspecify.annotations.NullMarked;
