/**
 * The latency and life of a cache of fast SSDs in front of slower ones, after Moon and Reddy's
 * paper on mixed SSD arrays. No I/O.
 */
@NullMarked
package org.wearaid.model.tier;

import org.jspecify.annotations.NullMarked;
