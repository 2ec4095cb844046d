#include "core/settings/renderer_manifest.h"

#include <dirent.h>
#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "core/base/json_in.h"
#include "core/base/log.h"
#include "core/base/text.h"

const char *const renderer_names[] = {"auto", "lavapipe", "swiftshader", NULL};

static const struct known_renderer {
    const char *name;
    const char *manifest_prefix;
    const char *package;
} known_renderers[] = {
    {"lavapipe", "lvp_icd", "mesa-vulkan-drivers"},
    {"swiftshader", "vk_swiftshader_icd", "chromium-common"},
};

static void *open_library(const char *manifest_path, const char *library, struct error *error)
{
    /* A bare name goes to the system's search; a relative path starts at the manifest. */
    char *folder = path_parent(manifest_path);
    char *path = NULL;
    if (folder)
        path = strchr(library, '/') ? path_absolute(folder, library) : strdup(library);
    /* Renderers leave threads and exit handlers behind, so their code must never be unmapped. */
    void *handle = path ? dlopen(path, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE) : NULL;
    if (!handle)
        error_set(error, "%s: %s", manifest_path, path ? dlerror() : "out of memory");
    free(path);
    free(folder);
    return handle;
}

static bool open_manifest(const char *path, struct renderer_manifest *manifest, struct error *error)
{
    json_t *root = json_in_file(path, error);
    if (!root)
        return false;
    const char *library =
        json_string_value(json_object_get(json_object_get(root, "ICD"), "library_path"));
    if (!library)
        error_set(error, "%s: not an ICD manifest: it has no \"ICD\" with a \"library_path\"",
                  path);
    else if (strstr(path_name(library), "vulkan_hdrsink"))
        error_set(error, "%s: hdrsink cannot be its own renderer", path);
    else
        manifest->library = open_library(path, library, error);
    json_decref(root);
    if (!manifest->library)
        return false;
    manifest->path = strdup(path);
    if (!manifest->path)
        renderer_manifest_close(manifest);
    return manifest->path || error_no_memory(error);
}

/* Tries every match, since a folder may also hold manifests for other architectures. */
static bool search_folder(const char *folder, const char *prefix,
                          struct renderer_manifest *manifest, struct error *last_fault)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return false;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(listing));) {
        char path[PATH_MAX + NAME_MAX + 2];
        if (strncmp(entry->d_name, prefix, strlen(prefix)) != 0 ||
            !text_ends_with(entry->d_name, ".json"))
            continue;
        text_format(path, sizeof path, "%s/%s", folder, entry->d_name);
        found = open_manifest(path, manifest, last_fault);
        if (!found)
            log_line(LOG_DEBUG, "%s", last_fault->text);
    }
    closedir(listing);
    return found;
}

static void append_roots(struct buffer *roots, const char *variable, const char *fallback)
{
    const char *value = secure_getenv(variable);
    const char *home = secure_getenv("HOME");
    if (value && value[0])
        buffer_printf(roots, "%s:", value);
    else if (fallback[0] == '/')
        buffer_printf(roots, "%s:", fallback);
    else if (home)
        buffer_printf(roots, "%s/%s:", home, fallback);
}

static bool search(const char *prefix, struct renderer_manifest *manifest, struct error *last_fault)
{
    /* Chromium keeps SwiftShader out of the loader's sight. */
    static const char *const below_root[] = {"vulkan/icd.d", "../lib/chromium",
                                             "../lib64/chromium"};
    struct buffer roots = {0};
    append_roots(&roots, "XDG_CONFIG_HOME", ".config");
    append_roots(&roots, "XDG_CONFIG_DIRS", "/etc/xdg");
    buffer_append_text(&roots, "/etc:");
    append_roots(&roots, "XDG_DATA_HOME", ".local/share");
    append_roots(&roots, "XDG_DATA_DIRS", "/usr/local/share:/usr/share");
    struct span rest = span_of(buffer_text(&roots));
    struct span root;
    bool found = false;
    while (!found && span_cut(&rest, ':', &root)) {
        for (size_t i = 0; !found && root.size > 0 && i < COUNT_OF(below_root); i++) {
            char folder[PATH_MAX];
            text_format(folder, sizeof folder, "%.*s/%s", (int)root.size, root.data, below_root[i]);
            found = search_folder(folder, prefix, manifest, last_fault);
        }
    }
    buffer_finish(&roots);
    return found;
}

bool renderer_manifest_open(const char *renderer, struct renderer_manifest *manifest,
                            struct error *error)
{
    *manifest = (struct renderer_manifest){0};
    const struct known_renderer *preferred = NULL;
    struct error last_fault = {""};
    for (size_t i = 0; i < COUNT_OF(known_renderers); i++) {
        const struct known_renderer *known = &known_renderers[i];
        if (strcmp(renderer, renderer_names[0]) != 0 && strcmp(renderer, known->name) != 0)
            continue;
        if (search(known->manifest_prefix, manifest, &last_fault))
            return true;
        preferred = preferred ? preferred : known;
    }
    if (!preferred)
        return open_manifest(renderer, manifest, error);
    return error_set(error, "no renderer found: install %s (the package %s on Debian)%s%s",
                     preferred->name, preferred->package, last_fault.text[0] ? "; " : "",
                     last_fault.text);
}

void renderer_manifest_close(struct renderer_manifest *manifest)
{
    if (manifest->library)
        dlclose(manifest->library);
    free(manifest->path);
    *manifest = (struct renderer_manifest){0};
}
