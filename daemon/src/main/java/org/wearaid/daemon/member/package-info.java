/** From paths to open drives, and what a drive held before it became a member. */
@NullMarked
package org.wearaid.daemon.member;

import org.jspecify.annotations.NullMarked;
