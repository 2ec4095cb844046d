/* `hdrsink doctor`: what this machine has of all that a capture needs. */
#include "tools/doctor/command.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/settings/renderer_manifest.h"
#include "encoders/journal/capture_list.h"
#include "encoders/journal/journal_reader.h"
#include "tools/cli/terminal.h"
#include "tools/process/child.h"
#include "tools/process/environment.h"
#include "tools/process/tree.h"
#include "tools/run/output.h"

/* Each examination leaves in `note` what it found, or what is wrong and what to install. */

static bool examine_settings(struct error *note)
{
    struct settings settings;
    const bool ok = settings_load(&settings, note);
    if (ok)
        error_set(note, "display %s, %u encoder thread%s", settings.display.name, settings.threads,
                  terminal_plural(settings.threads));
    settings_warn_unknown();
    settings_finish(&settings);
    return ok;
}

static bool examine_loader(struct error *note)
{
    void *loader = dlopen("libvulkan.so.1", RTLD_LAZY | RTLD_LOCAL);
    if (!loader)
        return error_set(note, "install the Vulkan loader (the package libvulkan1 on Debian)");
    const void *symbol = dlsym(loader, "vkEnumerateInstanceVersion");
    int32_t (*get_version)(uint32_t * version) = NULL;
    memcpy((void *)&get_version, (const void *)&symbol, sizeof get_version);
    uint32_t version = 1U << 22;
    if (get_version)
        get_version(&version);
    error_set(note, "Vulkan %u.%u.%u", version >> 22, version >> 12 & 0x3FF, version & 0xFFF);
    dlclose(loader);
    return true;
}

static bool examine_driver(struct error *note)
{
    char *manifest = tree_find(TREE_MANIFEST, note);
    const bool found = manifest != NULL;
    if (found)
        error_set(note, "%s", manifest);
    free(manifest);
    return found;
}

static bool examine_renderer(const char *name, struct error *note)
{
    struct renderer_manifest manifest;
    if (!renderer_manifest_open(name, &manifest, note))
        return false;
    error_set(note, "%s", manifest.path);
    renderer_manifest_close(&manifest);
    return true;
}

static bool examine_lavapipe(struct error *note)
{
    return examine_renderer("lavapipe", note);
}

static bool examine_swiftshader(struct error *note)
{
    return examine_renderer("swiftshader", note);
}

static bool examine_avif(struct error *note)
{
    char *path = tree_find(TREE_AVIF_WRITER, note);
    void *module = path ? dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE) : NULL;
    if (path)
        error_set(note, "%s", module ? "for --format avif" : dlerror());
    free(path);
    return module && dlclose(module) == 0;
}

static bool examine_xvfb(struct error *note)
{
    const bool found = child_look_up("Xvfb", note) == 0;
    error_set(note, found ? "for --xvfb" : "for --xvfb, install the package xvfb");
    return found;
}

/* Runs the demo for one frame. The driver itself says on standard error what stops it. */
static bool run_trial(const char *folder, struct error *note)
{
    char *demo = tree_find(TREE_DEMO, note);
    bool ok = demo && environment_select_driver(note) &&
              environment_set("HDRSINK_OUTPUT", folder, note) &&
              environment_set("HDRSINK_SIZE", "64x36", note);
    if (ok) {
        child_hold_signals();
        const pid_t child = child_fork();
        if (child == 0)
            child_execute((const char *const[]){demo, "1", NULL});
        ok = (child > 0 && child_wait(child, NULL).status == 0) ||
             error_set(note, "the demo did not run; its messages are above");
        child_release_signals();
    }
    free(demo);
    return ok;
}

static bool read_trial(const char *journal, struct error *note)
{
    struct journal_reader reader;
    bool complete = false;
    if (journal_reader_open(&reader, journal, note)) {
        for (const struct journal_entry *entry; (entry = journal_reader_next(&reader, note));) {
            if (entry->event == JOURNAL_SURFACE)
                error_set(note, "one frame drawn by %s, %s", journal_entry_text(entry, "renderer"),
                          journal_entry_text(entry, "renderer_version"));
            complete = entry->event == JOURNAL_END;
        }
    }
    journal_reader_close(&reader);
    return complete || error_set(note, "the demo ran, but its frame was not captured");
}

static bool examine_capture(struct error *note)
{
    const char *temporary = getenv("TMPDIR");
    char *folder = path_join(temporary && temporary[0] ? temporary : "/tmp", "hdrsink-XXXXXX");
    if (!folder || !mkdtemp(folder)) {
        free(folder);
        return error_from_errno(note, "cannot make a temporary folder");
    }
    struct capture_list list = {0};
    struct error ignored;
    const bool ok = run_trial(folder, note) && capture_list_add(&list, folder, 0, note) &&
                    read_trial(list.surfaces[0].journal, note);
    capture_list_finish(&list);
    (void)output_prepare(folder, OUTPUT_OVERWRITE, &ignored);
    rmdir(folder);
    free(folder);
    return ok;
}

static const struct examination {
    const char *name;
    bool (*run)(struct error *note);
    bool required;
} examinations[] = {
    {"settings", examine_settings, true},
    {"loader", examine_loader, true},
    {"driver", examine_driver, true},
    {"lavapipe", examine_lavapipe, false},
    {"swiftshader", examine_swiftshader, false},
    {"avif", examine_avif, false},
    {"xvfb", examine_xvfb, false},
    {"capture", examine_capture, true},
};

static int run_doctor(const struct arguments *arguments)
{
    (void)arguments;
    bool ready = true;
    for (size_t i = 0; i < COUNT_OF(examinations); i++) {
        const struct examination *examination = &examinations[i];
        struct error note = {""};
        if (examination->run(&note)) {
            terminal_put(stdout, STYLE_GREEN, "ok      ");
        } else {
            terminal_put(stdout, examination->required ? STYLE_RED : STYLE_YELLOW, "%s",
                         examination->required ? "failed  " : "absent  ");
            ready = ready && !examination->required;
        }
        terminal_line(stdout, "%-13s%s", examination->name, note.text);
        fflush(stdout);
    }
    terminal_line(stdout, "hdrsink " HDRSINK_VERSION " %s.",
                  ready ? "is ready" : "cannot capture here");
    return ready ? STATUS_PASSED : STATUS_FINDINGS;
}

const struct command doctor_command = {
    .name = "doctor",
    .operands = "",
    .summary = "Say what was found on this machine, and what to install",
    .description = "Looks for the Vulkan loader, the driver, the renderers and Xvfb, checks the "
                   "HDRSINK_* variables, and captures one frame into a temporary folder. The exit "
                   "status is 1 if that does not work.",
    .run = run_doctor,
};
