/**
 * Keeps resting data readable: tells from age and wear what each segment needs, and has the repair
 * and clean packages do it. It reads nothing but column headers, and writes nothing itself.
 */
@NullMarked
package org.wearaid.array.retention;

import org.jspecify.annotations.NullMarked;
