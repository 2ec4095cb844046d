/* Finds the renderer's library through its ICD manifest, where the Vulkan loader would look. */
#ifndef HDRSINK_CORE_SETTINGS_RENDERER_MANIFEST_H
#define HDRSINK_CORE_SETTINGS_RENDERER_MANIFEST_H

#include "core/base/error.h"

/* "auto", then the known renderers in order of preference; NULL-terminated. */
extern const char *const renderer_names[];

struct renderer_manifest {
    char *path;
    void *library; /* from dlopen; it stays mapped after it is closed */
};

/* Loads the renderer with this name or manifest path. The error says what to install. */
bool renderer_manifest_open(const char *renderer, struct renderer_manifest *manifest,
                            struct error *error);
void renderer_manifest_close(struct renderer_manifest *manifest);

#endif
