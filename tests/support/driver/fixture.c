#include "tests/support/driver/fixture.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/settings/renderer_manifest.h"

enum { STATUS_SKIPPED = 77, DEADLOCK_SECONDS = 240 };

static const char *renderer;
static char folder[256];
static atomic_uint complaints;
static json_t *kept;
static int real_stderr = -1;

void fixture_choose(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    renderer = argc > 1 ? argv[1] : "lavapipe";
    if (strcmp(renderer, "strict") == 0)
        renderer = STRICT_MANIFEST;
    if (argc > 2)
        cmocka_set_test_filter(argv[2]);
    struct renderer_manifest manifest;
    struct error error;
    if (!renderer_manifest_open(renderer, &manifest, &error)) {
        puts(error.text);
        exit(strcmp(renderer, "swiftshader") == 0 && !getenv("CI") ? STATUS_SKIPPED : EXIT_FAILURE);
    }
    renderer_manifest_close(&manifest);
}

bool fixture_is_strict(void)
{
    return strcmp(renderer, STRICT_MANIFEST) == 0;
}

const char *fixture_folder(void)
{
    return folder;
}

void fixture_set(const char *name, const char *value)
{
    char variable[64];
    text_format(variable, sizeof variable, "HDRSINK_%s", name);
    setenv(variable, value, 1);
}

static void unset_all(const char *prefix)
{
    for (size_t i = 0; environ[i]; i++) {
        if (strncmp(environ[i], prefix, strlen(prefix)) != 0)
            continue;
        char name[256];
        text_format(name, sizeof name, "%.*s", (int)strcspn(environ[i], "="), environ[i]);
        unsetenv(name);
        i--;
    }
}

int fixture_set_up(void **state)
{
    (void)state;
    const char *scratch = getenv("TMPDIR");
    text_format(folder, sizeof folder, "%s/driver-test-XXXXXX", scratch ? scratch : "/tmp");
    assert_non_null(mkdtemp(folder));
    char output[PATH_MAX];
    text_format(output, sizeof output, "%s/out", folder);
    unset_all("HDRSINK_");
    unset_all("VK_");
    fixture_set("OUTPUT", output);
    fixture_set("RENDERER", renderer);
    setenv("VK_DRIVER_FILES", DRIVER_MANIFEST, 1);
    setenv("VK_LOADER_LAYERS_DISABLE", "~implicit~", 1);
    setenv("VK_LOADER_DISABLE_INST_EXT_FILTER", "1", 1);
    /* The validation layer keeps a cache there. */
    setenv("XDG_CACHE_HOME", folder, 1);
    complaints = 0;
    kept = json_array();
    alarm(DEADLOCK_SECONDS);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

int fixture_tear_down(void **state)
{
    (void)state;
    if (real_stderr >= 0)
        fputs(fixture_heard(), stderr);
    json_decref(kept);
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return (int)complaints;
}

void fixture_complain(const char *message)
{
    complaints++;
    printf("validation: %s\n", message);
}

void fixture_listen(void)
{
    const int file = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    assert_true(file >= 0);
    real_stderr = dup(STDERR_FILENO);
    dup2(file, STDERR_FILENO);
    close(file);
}

const char *fixture_heard(void)
{
    static char text[4096];
    const ssize_t size = pread(STDERR_FILENO, text, sizeof text - 1, 0);
    text[size > 0 ? size : 0] = '\0';
    dup2(real_stderr, STDERR_FILENO);
    close(real_stderr);
    real_stderr = -1;
    return text;
}

const json_t *fixture_events(uint32_t surface, const char *event)
{
    char path[PATH_MAX];
    text_format(path, sizeof path, "%s/out/surface%u/journal.jsonl", folder, surface);
    FILE *journal = fopen(path, "re");
    assert_non_null(journal);
    json_t *found = json_array();
    json_array_append_new(kept, found);
    char *text = NULL;
    /* A live capture may be in the middle of a line. */
    for (size_t size = 0; getline(&text, &size, journal) > 0 && strchr(text, '\n');) {
        json_t *line = json_loads(text, 0, NULL);
        assert_non_null(line);
        if (strcmp(json_string_value(json_object_get(line, "event")), event) == 0)
            json_array_append(found, line);
        json_decref(line);
    }
    free(text);
    fclose(journal);
    return found;
}

const json_t *fixture_member(uint32_t surface, const char *event, size_t index, const char *key)
{
    const json_t *member =
        json_object_get(json_array_get(fixture_events(surface, event), index), key);
    if (!member)
        fail_msg("the journal's \"%s\" line %zu has no \"%s\"", event, index, key);
    return member;
}

bool fixture_has_file(uint32_t surface, uint32_t frame)
{
    char path[PATH_MAX];
    text_format(path, sizeof path, "%s/out/surface%u/%06u.png", folder, surface, frame);
    return file_exists(path);
}

/* SMPTE ST 2084. */
static double nits_of(uint32_t code)
{
    const double root = pow(code / 1023.0, 1 / 78.84375);
    return 10000 * pow(fmax(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root), 16384 / 2610.0);
}

void fixture_expect_frames(uint32_t surface, const uint32_t *codes, size_t count)
{
    const json_t *frames = fixture_events(surface, "frame");
    assert_int_equal(json_array_size(frames), count);
    for (size_t i = 0; i < count; i++) {
        const json_t *frame = json_array_get(frames, i);
        const json_t *measured = json_object_get(frame, "measured");
        const double nits = nits_of(codes[i]);
        assert_int_equal(json_integer_value(json_object_get(frame, "frame")), i);
        assert_near(json_number_value(json_object_get(measured, "max_nits")), nits, nits / 500);
        assert_near(json_number_value(json_object_get(measured, "average_nits")), nits, nits / 500);
        assert_true(fixture_has_file(surface, (uint32_t)i));
    }
}
