/* The keyboard of both desktops: a US layout, with the kernel's key codes plus 8, as in Xvfb. */
#ifndef HDRSINK_TOOLS_DESKTOP_BASE_KEYMAP_H
#define HDRSINK_TOOLS_DESKTOP_BASE_KEYMAP_H

#include "core/base/error.h"

enum { KEYMAP_CODE_LIMIT = 256, KEYMAP_CHORD_LIMIT = 8 };

/* Keys in the order in which they go down. */
struct chord {
    uint32_t codes[KEYMAP_CHORD_LIMIT];
    uint32_t count;
};

struct keymap_modifiers {
    uint32_t held, latched, locked;
};

struct keymap;

struct keymap *keymap_create(struct error *error);
void keymap_destroy(struct keymap *keymap);
/* A sealed file with the keymap as text, which stays the keymap's. */
int keymap_file(const struct keymap *keymap, uint32_t *size);
/* Reads keys such as "Return", "A" or "Ctrl+s". */
bool keymap_read_chord(const struct keymap *keymap, const char *text, struct chord *chord,
                       struct error *error);

/* False if the key is in that position already. */
bool keymap_move_key(struct keymap *keymap, uint32_t code, bool is_down);
bool keymap_is_down(const struct keymap *keymap, uint32_t code);
struct keymap_modifiers keymap_modifiers(const struct keymap *keymap);

#endif
