/**
 * How often flash bits flip, and how long a code keeps up with them. Pure functions; no I/O.
 *
 * <p>"Park" is Park et al., <cite>Incremental Redundancy to Reduce Data Retention Errors in
 * Flash-based SSDs</cite>. "Moon" is Sangwhan Moon's dissertation on the reliability of SSD arrays.
 */
@NullMarked
package org.wearaid.model.error;

import org.jspecify.annotations.NullMarked;
