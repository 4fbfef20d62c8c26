/**
 * The papers' experiments, run on the emulator's own translation layer in virtual time, each result
 * beside its formula. A seed repeats a run. Touches no files.
 */
@NullMarked
package org.wearaid.sim.experiment;

import org.jspecify.annotations.NullMarked;
