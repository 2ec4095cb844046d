#include "tools/desktop/base/keymap.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xkbcommon/xkbcommon.h>

#include "core/base/file.h"

struct keymap {
    struct xkb_keymap *map;
    struct xkb_state *state;
    int file;
    uint32_t size;
    bool is_down[KEYMAP_CODE_LIMIT];
};

/* The XKB_DEFAULT variables are left out, so that keys are the same everywhere. */
static struct xkb_keymap *compile(void)
{
    static const struct xkb_rule_names names = {"evdev", "pc105", "us", "", ""};
    struct xkb_context *context = xkb_context_new(XKB_CONTEXT_NO_ENVIRONMENT_NAMES);
    struct xkb_keymap *map =
        context ? xkb_keymap_new_from_names(context, &names, XKB_KEYMAP_COMPILE_NO_FLAGS) : NULL;
    xkb_context_unref(context);
    return map;
}

static bool write_file(struct keymap *keymap, struct error *error)
{
    char *text = xkb_keymap_get_as_string(keymap->map, XKB_KEYMAP_FORMAT_TEXT_V1);
    if (!text)
        return error_no_memory(error);
    keymap->size = (uint32_t)strlen(text) + 1;
    keymap->file = memfd_create("keymap", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    /* A seal against writing would also refuse the shared mapping that older clients make. */
    const bool ok = (keymap->file >= 0 && file_write_all(keymap->file, text, keymap->size) &&
                     fcntl(keymap->file, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW) == 0) ||
                    error_from_errno(error, "cannot store the keymap");
    free(text);
    return ok;
}

struct keymap *keymap_create(struct error *error)
{
    struct keymap *keymap = malloc(sizeof *keymap);
    if (!keymap) {
        error_no_memory(error);
        return NULL;
    }
    *keymap = (struct keymap){.map = compile(), .file = -1};
    keymap->state = keymap->map ? xkb_state_new(keymap->map) : NULL;
    if (!keymap->state)
        error_set(error, "cannot make a keymap: install the package xkb-data");
    else if (write_file(keymap, error))
        return keymap;
    keymap_destroy(keymap);
    return NULL;
}

void keymap_destroy(struct keymap *keymap)
{
    if (!keymap)
        return;
    if (keymap->file >= 0)
        close(keymap->file);
    xkb_state_unref(keymap->state);
    xkb_keymap_unref(keymap->map);
    free(keymap);
}

int keymap_file(const struct keymap *keymap, uint32_t *size)
{
    *size = keymap->size;
    return keymap->file;
}

static xkb_keysym_t symbol_of(struct span name)
{
    static const struct {
        const char *name;
        xkb_keysym_t symbol;
    } aliases[] = {
        {"Ctrl", XKB_KEY_Control_L},     {"Control", XKB_KEY_Control_L},
        {"Alt", XKB_KEY_Alt_L},          {"Shift", XKB_KEY_Shift_L},
        {"Super", XKB_KEY_Super_L},      {"Enter", XKB_KEY_Return},
        {"Esc", XKB_KEY_Escape},         {"PageUp", XKB_KEY_Page_Up},
        {"PageDown", XKB_KEY_Page_Down},
    };
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (span_is(name, aliases[i].name))
            return aliases[i].symbol;
    /* A printable ASCII character is its own symbol. */
    if (name.size == 1 && name.data[0] > ' ' && name.data[0] <= '~')
        return (xkb_keysym_t)name.data[0];
    char text[64];
    text_format(text, sizeof text, "%.*s", SPAN_ARGS(name));
    const xkb_keysym_t exact = xkb_keysym_from_name(text, XKB_KEYSYM_NO_FLAGS);
    return exact ? exact : xkb_keysym_from_name(text, XKB_KEYSYM_CASE_INSENSITIVE);
}

/* The first key that gives `symbol` without Shift, at level 0, or with it; else 0. */
static uint32_t code_of(const struct keymap *keymap, xkb_keysym_t symbol, uint32_t level)
{
    for (uint32_t code = 1; code < KEYMAP_CODE_LIMIT; code++) {
        const xkb_keysym_t *symbols = NULL;
        if (xkb_keymap_key_get_syms_by_level(keymap->map, code, 0, level, &symbols) == 1 &&
            symbols[0] == symbol)
            return code;
    }
    return 0;
}

bool keymap_read_chord(const struct keymap *keymap, const char *text, struct chord *chord,
                       struct error *error)
{
    struct span rest = span_of(text);
    *chord = (struct chord){0};
    for (bool more = true; more;) {
        struct span name;
        more = span_cut(&rest, '+', &name);
        const xkb_keysym_t symbol = symbol_of(span_trim(name));
        const uint32_t plain = code_of(keymap, symbol, 0);
        const uint32_t code = plain ? plain : code_of(keymap, symbol, 1);
        if (!symbol || !code)
            return error_set(error,
                             "a US keyboard has no key \"%.*s\"; keys have X11's names, such as "
                             "Return, Escape, space, Up, F1, plus, comma or a",
                             SPAN_ARGS(name));
        if (chord->count + (plain ? 1 : 2) > KEYMAP_CHORD_LIMIT)
            return error_set(error, "more than the limit of %d keys at once", KEYMAP_CHORD_LIMIT);
        if (!plain)
            chord->codes[chord->count++] = code_of(keymap, XKB_KEY_Shift_L, 0);
        chord->codes[chord->count++] = code;
    }
    return true;
}

bool keymap_move_key(struct keymap *keymap, uint32_t code, bool is_down)
{
    if (keymap->is_down[code] == is_down)
        return false;
    keymap->is_down[code] = is_down;
    xkb_state_update_key(keymap->state, code, is_down ? XKB_KEY_DOWN : XKB_KEY_UP);
    return true;
}

bool keymap_is_down(const struct keymap *keymap, uint32_t code)
{
    return keymap->is_down[code];
}

struct keymap_modifiers keymap_modifiers(const struct keymap *keymap)
{
    return (struct keymap_modifiers){
        xkb_state_serialize_mods(keymap->state, XKB_STATE_MODS_DEPRESSED),
        xkb_state_serialize_mods(keymap->state, XKB_STATE_MODS_LATCHED),
        xkb_state_serialize_mods(keymap->state, XKB_STATE_MODS_LOCKED)};
}
