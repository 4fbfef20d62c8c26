/** Which drives make up the array, which of them are in service, and their labels. */
@NullMarked
package org.wearaid.array.member;

import org.jspecify.annotations.NullMarked;
