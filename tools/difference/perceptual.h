/* --perceptual: of the pixels that differ, those that a person would call a change. The rules and
 * their reasons are in docs/perceptual.md. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_PERCEPTUAL_H
#define HDRSINK_TOOLS_DIFFERENCE_PERCEPTUAL_H

#include "tools/difference/difference.h"

enum { PERCEPTUAL_TILE = 16 };

/* In bytes. */
size_t perceptual_memory_size(uint32_t width);
/* Revises the verdicts of the measured rows from `top`, a multiple of the tile, to before `bottom`.
 * Some become PIXEL_MARKED. */
void perceptual_judge_rows(struct difference *difference, uint32_t top, uint32_t bottom,
                           void *memory);
/* After all rows: decides on the marked pixels. */
void perceptual_judge_patches(struct difference *difference);

#endif
