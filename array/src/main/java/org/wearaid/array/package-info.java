/**
 * The array as its users see it: create one, open it as a volume, ask how it is. This package wires
 * the ones below it together, and is the module's only API; their public types are internal.
 */
@NullMarked
package org.wearaid.array;

import org.jspecify.annotations.NullMarked;
