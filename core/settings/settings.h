/* The driver's settings. One table yields the HDRSINK_* variables, the flags and the help. */
#ifndef HDRSINK_CORE_SETTINGS_SETTINGS_H
#define HDRSINK_CORE_SETTINGS_SETTINGS_H

#include "core/base/log.h"
#include "core/display/scenario.h"
#include "core/settings/frame_list.h"

/* Set by `hdrsink run`: the folder that relative paths start from, and where the driver reports to
 * it. */
#define RUN_DIRECTORY_VARIABLE "HDRSINK_RUN_DIRECTORY"
#define RUN_CHANNEL_VARIABLE "HDRSINK_RUN_CHANNEL"

enum file_format { FORMAT_PNG, FORMAT_AVIF, FORMAT_NONE };
enum device_type { DEVICE_RENDERER, DEVICE_DISCRETE, DEVICE_INTEGRATED };
enum effort { EFFORT_FAST, EFFORT_DEFAULT, EFFORT_SMALL };
enum png_chunks { PNG_CHUNKS_BOTH, PNG_CHUNKS_STANDARD, PNG_CHUNKS_DRAFT };

/* `settle` gives up after SETTLE_LIMIT presents, unless `stop-after` says otherwise. */
enum { AVIF_LOSSLESS = 101, SETTLE_LIMIT = 3600, THREAD_LIMIT = 256 };

/* Owns its strings, and is read-only once loaded. Paths are absolute. */
struct settings {
    const char *base; /* only while loading */
    char *output;
    struct frame_list frames;
    bool frames_named;   /* in place of `frames` */
    uint64_t stop_after; /* 0: never */
    bool counts_by_run, starts_at_content;
    uint64_t settle; /* 0: off */
    double clock;    /* frames a second; 0: the real clock */
    struct display display;
    struct extent size; /* 0x0: not fixed */
    struct scenario scenario;
    char *renderer; /* a name from renderer_names, or a manifest's path */
    enum device_type device_type;
    uint32_t vendor_id; /* 0: the renderer's */
    double sdr_white;
    enum file_format format;
    bool keep_source;
    enum effort effort;
    uint32_t avif_quality; /* 0 to 100, or AVIF_LOSSLESS */
    enum png_chunks png_chunks;
    uint32_t threads;
    bool sync, simd;
    enum log_level log;
};

struct setting {
    const char *name;
    const char *value_name; /* for help; NULL where `choices` says it all */
    const char *fallback;   /* the default, as a user would write it */
    const char *help;
    const char *const *choices; /* NULL-terminated words, or NULL */
    /* Either `parse` reads the value, or it is one of `choices` and `choose` gets the index. */
    bool (*parse)(struct settings *settings, struct span value, struct error *error);
    void (*choose)(struct settings *settings, uint32_t index);
};

extern const struct setting settings_table[];
extern const size_t settings_count;

enum { SETTING_VARIABLE_SIZE = 64 };
void setting_variable(const struct setting *setting, char variable[SETTING_VARIABLE_SIZE]);

/* Reads the environment, where an empty variable counts as unset. The error names the setting, the
 * value and what is allowed. Finish `settings` even if this fails. */
bool settings_load(struct settings *settings, struct error *error);
void settings_finish(struct settings *settings);
/* Warns of each HDRSINK_* variable that means nothing, with the nearest name. */
void settings_warn_unknown(void);
/* The CPUs that this process may use, by its affinity and its cgroup's quota. */
uint32_t settings_cpu_count(void);

#endif
