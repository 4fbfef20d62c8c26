/**
 * The Markov models of Moon's dissertation, chapters 2 and 3. Pure functions; no I/O.
 *
 * <p>No chain is solved by subtraction, so rates keep their digits down to the smallest double.
 */
@NullMarked
package org.wearaid.model.mttdl;

import org.jspecify.annotations.NullMarked;
