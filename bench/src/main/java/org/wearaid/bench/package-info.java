/** Measures the codes beside ISA-L. Uses only the public side of erasure; nothing uses it. */
@NullMarked
package org.wearaid.bench;

import org.jspecify.annotations.NullMarked;
