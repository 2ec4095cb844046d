/* The lines of a journal. Each function appends one, with its line end. */
#ifndef HDRSINK_ENCODERS_JOURNAL_JOURNAL_H
#define HDRSINK_ENCODERS_JOURNAL_JOURNAL_H

#include "core/color/measure.h"
#include "core/settings/settings.h"
#include "encoders/journal/capture_names.h"

#define JOURNAL_NAME "journal.jsonl"
/* In place of a VUID, for a frame's name that is repeated or unusable. */
#define JOURNAL_BAD_NAME "hdrsink-frame-name"
enum { JOURNAL_VERSION = 1 };

enum journal_event {
    JOURNAL_SURFACE,
    JOURNAL_SWAPCHAIN,
    JOURNAL_FRAME,
    JOURNAL_SCENARIO,
    JOURNAL_REFUSED,
    JOURNAL_MISUSE,
    JOURNAL_ERROR,
    JOURNAL_END,
    JOURNAL_SKIPPED,
    JOURNAL_DIED,
};

/* By enum journal_event, NULL-terminated. */
extern const char *const journal_event_names[];

struct journal_surface {
    const char *kind;
    const char *application; /* may be NULL */
    const char *renderer, *renderer_version;
    const struct display *display;
    double sdr_white;
    double clock; /* frames a second; 0: real time */
};

struct journal_swapchain {
    uint64_t swapchain;
    struct extent extent;
    struct surface_format format;
    bool offered;     /* the display lists that pair */
    bool range_asked; /* the application has asked for the display's luminances */
    const char *present_mode;
};

/* Where an event stands: on a swapchain, before the present that will get this frame number. */
struct journal_place {
    uint64_t swapchain, frame;
};

/* A present that has become a frame. */
struct presented_frame {
    struct journal_place place;
    struct frame_info info;
    char name[FRAME_NAME_SIZE]; /* "" for none */
    bool is_filed_by_name;
};

/* What `hdrsink run` knows of a process that did not end its journal. */
struct journal_death {
    int signal; /* 0 if none is known */
    bool timed_out;
};

void journal_surface(struct buffer *line, const struct journal_surface *surface);
void journal_swapchain(struct buffer *line, const struct journal_swapchain *swapchain);
/* `file` and `measured` may be NULL. */
void journal_frame(struct buffer *line, const struct presented_frame *frame, const char *file,
                   const struct measured *measured);
/* A present that got no number. `changed` is what differs from the one before, if that is known. */
void journal_skipped(struct buffer *line, struct journal_place place, const struct region *changed);
void journal_scenario(struct buffer *line, const struct scenario_event *event);
/* The `count`th time that `call`, "acquire" or "present", on this swapchain got `result`,
 * "out-of-date" or "surface-lost". */
void journal_refused(struct buffer *line, struct journal_place place, const char *call,
                     const char *result, uint64_t count);
/* A call that broke the specification's rule `vuid`. */
void journal_misuse(struct buffer *line, struct journal_place place, const char *vuid,
                    const char *message);
void journal_error(struct buffer *line, const char *message);
void journal_end(struct buffer *line, uint64_t presented, uint64_t written);
/* In place of `end`. `lost` presents were still being rendered. */
void journal_died(struct buffer *line, const struct journal_death *death, uint64_t lost);

#endif
