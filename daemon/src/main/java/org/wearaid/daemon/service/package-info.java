/** A running daemon: wires members, volume and endpoints together, and stops them in order. */
@NullMarked
package org.wearaid.daemon.service;

import org.jspecify.annotations.NullMarked;
