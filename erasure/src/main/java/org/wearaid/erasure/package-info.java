/** The erasure codes and their GF(256) kernels. Works on memory only. */
@NullMarked
package org.wearaid.erasure;

import org.jspecify.annotations.NullMarked;
