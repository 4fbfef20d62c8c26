/**
 * Data loss from bad chips, bad blocks and bad pages, by simulation and in closed form. No I/O.
 *
 * <p>"Kishani" is Kishani, Ahmadian and Asadi, <cite>A Modeling Framework for Reliability of
 * Erasure Codes in SSD Arrays</cite>. Times are in hours. Random draws use strict arithmetic, so
 * that a seed gives the same result everywhere.
 */
@NullMarked
package org.wearaid.model.loss;

import org.jspecify.annotations.NullMarked;
