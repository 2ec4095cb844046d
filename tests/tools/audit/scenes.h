/* Unlike scenes, as light before any tone mapping: linear BT.709 with paper white at 1. */
#ifndef HDRSINK_TESTS_TOOLS_AUDIT_SCENES_H
#define HDRSINK_TESTS_TOOLS_AUDIT_SCENES_H

#include "core/frame/frame.h"
#include "tools/audit/pair/rgb.h"

struct spot {
    struct rgb light;
    bool is_interface; /* drawn after tone mapping */
};

struct scene {
    const char *name;
    struct extent extent;
    struct spot *spots; /* owned */
};

enum { SCENE_COUNT = 6 };

/* These end the program if they fail. `moment` moves the camera. */
struct scene scene_paint(size_t index, float moment);
/* A PNG or AVIF picture, with a black bar and a caption as a player would add them. */
struct scene scene_load(const char *path);

/* Whether this pixel belongs to a line of text in the top left corner. */
bool scene_is_caption(uint32_t x, uint32_t y);

#endif
