#include "core/settings/settings.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/choice.h"
#include "core/base/file.h"

#define PREFIX "HDRSINK_"

void setting_variable(const struct setting *setting, char variable[SETTING_VARIABLE_SIZE])
{
    text_format(variable, SETTING_VARIABLE_SIZE, PREFIX "%s", setting->name);
    for (char *c = variable; *c; c++) {
        if (*c == '-')
            *c = '_';
        else if (*c >= 'a' && *c <= 'z')
            *c = (char)(*c - 'a' + 'A');
    }
}

static bool apply(struct settings *settings, const struct setting *setting, struct span value,
                  struct error *error)
{
    if (setting->parse)
        return setting->parse(settings, value, error);
    uint32_t index = 0;
    if (!span_to_choice(value, setting->choices, &index, error))
        return false;
    setting->choose(settings, index);
    return true;
}

/* A file of variables that was saved on Windows leaves a CR on each, which no path means to have.
 */
static struct span without_line_end(struct span value)
{
    while (value.size > 0 && strchr("\r\n", value.data[value.size - 1]))
        value.size--;
    return value;
}

bool settings_load(struct settings *settings, struct error *error)
{
    *settings = (struct settings){.base = secure_getenv(RUN_DIRECTORY_VARIABLE)};
    for (size_t i = 0; i < settings_count; i++) {
        const struct setting *setting = &settings_table[i];
        char variable[SETTING_VARIABLE_SIZE];
        setting_variable(setting, variable);
        const char *text = secure_getenv(variable);
        const bool is_set = text && !span_is(span_of(text), "");
        const struct span value = without_line_end(span_of(is_set ? text : setting->fallback));
        if (!apply(settings, setting, value, error))
            return error_context(error, "%s (%s) is \"%.*s\"", setting->name, variable,
                                 SPAN_ARGS(value));
    }
    settings->base = NULL;
    if (settings->settle > 0 && settings->stop_after == 0)
        settings->stop_after = settings->settle + SETTLE_LIMIT;
    if (settings->size.width > 0)
        display_prefer(&settings->display, settings->size);
    return true;
}

void settings_finish(struct settings *settings)
{
    free(settings->output);
    free(settings->renderer);
    frame_list_finish(&settings->frames);
    scenario_finish(&settings->scenario);
    *settings = (struct settings){0};
}

static void warn_if_unknown(const char *name)
{
    static const char *const others[] = {"HDRSINK_UPDATE", "HDRSINK_RUN_CLOCK",
                                         "HDRSINK_RUN_CLOCK_ONLOOKER", RUN_DIRECTORY_VARIABLE,
                                         RUN_CHANNEL_VARIABLE};
    char nearest[SETTING_VARIABLE_SIZE] = "";
    uint32_t least = UINT32_MAX;
    for (size_t i = 0; i < settings_count + COUNT_OF(others); i++) {
        char known[SETTING_VARIABLE_SIZE];
        if (i < settings_count)
            setting_variable(&settings_table[i], known);
        else
            text_format(known, sizeof known, "%s", others[i - settings_count]);
        if (strcmp(name, known) == 0)
            return;
        const uint32_t distance = text_distance(name, known);
        if (distance < least) {
            least = distance;
            memcpy(nearest, known, sizeof nearest);
        }
    }
    log_line(LOG_WARN, "%s is not a setting; did you mean %s?", name, nearest);
}

void settings_warn_unknown(void)
{
    for (char **entry = environ; entry && *entry; entry++) {
        char name[256];
        if (strncmp(*entry, PREFIX, strlen(PREFIX)) != 0)
            continue;
        text_format(name, sizeof name, "%.*s", (int)strcspn(*entry, "="), *entry);
        warn_if_unknown(name);
    }
}

/* A container's CPU quota rounded up, or UINT64_MAX for none. */
static uint64_t cgroup_cpus(void)
{
    struct buffer contents = {0};
    struct error ignored;
    uint64_t cpus = UINT64_MAX;
    if (file_read("/sys/fs/cgroup/cpu.max", 4096, &contents, &ignored)) {
        struct span rest = span_of(buffer_text(&contents));
        struct span first;
        uint64_t quota = 0;
        uint64_t period = 0;
        if (span_cut(&rest, ' ', &first) && span_to_uint(first, 10, UINT32_MAX, &quota) &&
            span_to_uint(rest, 10, UINT32_MAX, &period) && quota > 0 && period > 0)
            cpus = (quota + period - 1) / period;
    }
    buffer_finish(&contents);
    return cpus;
}

uint32_t settings_cpu_count(void)
{
    cpu_set_t set;
    uint64_t count = THREAD_LIMIT;
    if (sched_getaffinity(0, sizeof set, &set) == 0 && CPU_COUNT(&set) < THREAD_LIMIT)
        count = (uint64_t)CPU_COUNT(&set);
    const uint64_t quota = cgroup_cpus();
    return (uint32_t)(quota < count ? quota : count);
}
