/* The picture that our own programs show: a grey ramp, colours, a square that moves by the clock,
 * and a highlight. Below white it is the same in SDR and in HDR. */
#ifndef HDRSINK_TESTS_APPS_SCENE_H
#define HDRSINK_TESTS_APPS_SCENE_H

#include <stdint.h>

enum { SCENE_WIDTH = 256, SCENE_HEIGHT = 144, SCENE_PIXELS = SCENE_WIDTH * SCENE_HEIGHT };
enum { SCENE_WHITE_NITS = 203 };

/* Each fills SCENE_PIXELS pixels. The highlight reaches `headroom` times white, or `peak` nits. */
void scene_linear(float (*rgba)[4], double seconds, float headroom); /* BT.709; 1 is white */
void scene_hdr10(uint32_t *a2b10g10r10, double seconds, float peak);
void scene_srgb(uint32_t *a8b8g8r8, double seconds);

/* The number of frames to draw, from the first argument; without one, no end. */
long scene_frame_count(int argc, char **argv);

/* Ends the program with status 1 and the name of the step, unless it succeeded. */
void scene_require(int succeeded, const char *step);

#endif
