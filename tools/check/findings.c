#include "tools/check/findings.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <string.h>

#include "core/base/file.h"
#include "core/base/log.h"
#include "encoders/journal/capture_list.h"
#include "tools/check/expectation.h"
#include "tools/check/runs.h"
#include "tools/cli/terminal.h"

/* A retired swapchain can present only the images that it had acquired, so few are in use. */
enum { REMEMBERED_SWAPCHAINS = 64 };

/* Below the first code of 8-bit sRGB, and the darkest shade that a monitor shows. */
#define BLANK_NITS 0.01F

/* Some measured frames. */
struct lit_frames {
    uint64_t first, last, count;
    float peak;
};

/* What a journal has told so far. */
struct surface {
    const struct listed_surface *listed;
    const struct expectation *expected;
    struct runs *runs;
    findings_watcher *watcher;
    struct buffer path;
    double sdr_white;
    bool has_display;
    struct display display;
    struct judged_swapchain swapchains[REMEMBERED_SWAPCHAINS]; /* a ring */
    uint64_t swapchain_count;
    uint32_t described_spaces;
    struct lit_frames all, hdr;
    bool has_highlights;
    uint64_t frame_count, next_frame;
    bool ended, failed;
    const char *last_refusal; /* a VkResult's name, if no swapchain or frame came after it */
};

/* No rule needs the list of formats, to which a later hdrsink may add names. */
static bool read_display(const json_t *profile, struct display *display, struct error *error)
{
    if (!json_object_get(profile, "max_luminance"))
        return error_set(error, "expected an object with \"max_luminance\"");
    json_t *known = json_deep_copy(profile);
    json_object_del(known, "formats");
    const bool ok = known ? display_read_json(known, display, error) : error_no_memory(error);
    json_decref(known);
    return ok;
}

static bool take_display(struct surface *surface, const struct journal_reader *reader,
                         struct error *error)
{
    const json_t *profile = json_object_get(reader->entry.json, "display");
    if (!profile)
        return true;
    const bool is_blank =
        json_is_null(profile) || (json_is_object(profile) && json_object_size(profile) == 0);
    surface->has_display = !is_blank && read_display(profile, &surface->display, error);
    if (is_blank || surface->has_display)
        return true;
    error_context(error, "%s: line %" PRIu64 ": \"display\"", reader->path,
                  reader->text.line_number);
    /* A later version is no damage. */
    if (json_number_value(json_object_get(profile, "version")) <= 1)
        return false;
    log_line(LOG_WARN, "%s; the rules that need the display are skipped", error->text);
    return true;
}

static void take_surface(struct surface *surface, const struct journal_entry *entry)
{
    const double sdr_white = json_number_value(json_object_get(entry->json, "sdr_white"));
    if (sdr_white > 0)
        surface->sdr_white = sdr_white;
}

/* A swapchain that presented was judged by its frames. */
static void forget_swapchain(struct surface *surface, const struct judged_swapchain *swapchain)
{
    if (swapchain->offered || swapchain->presented)
        return;
    judge_describe_not_offered(&runs_new_evidence(surface->runs)->message, swapchain);
    runs_add_call(surface->runs, RULE_FORMAT_NOT_OFFERED, swapchain->created_before);
}

static struct judged_swapchain *add_swapchain(struct surface *surface, uint64_t id)
{
    struct judged_swapchain *swapchain =
        &surface->swapchains[surface->swapchain_count % REMEMBERED_SWAPCHAINS];
    if (surface->swapchain_count++ >= REMEMBERED_SWAPCHAINS)
        forget_swapchain(surface, swapchain);
    *swapchain = (struct judged_swapchain){
        .id = id,
        .created_before = surface->next_frame,
        .offered = true,
        .described_before = surface->described_spaces,
    };
    return swapchain;
}

/* 0 is the newest; NULL past the oldest that is remembered. */
static struct judged_swapchain *swapchain_by_age(struct surface *surface, uint64_t age)
{
    if (age >= surface->swapchain_count || age >= REMEMBERED_SWAPCHAINS)
        return NULL;
    return &surface->swapchains[(surface->swapchain_count - 1 - age) % REMEMBERED_SWAPCHAINS];
}

static struct judged_swapchain *find_swapchain(struct surface *surface, uint64_t id)
{
    struct judged_swapchain *swapchain;
    for (uint64_t age = 0; (swapchain = swapchain_by_age(surface, age)); age++)
        if (swapchain->id == id)
            return swapchain;
    return add_swapchain(surface, id);
}

static void take_swapchain(struct surface *surface, const struct journal_entry *entry)
{
    struct judged_swapchain *swapchain = add_swapchain(surface, entry->place.swapchain);
    surface->last_refusal = NULL;
    swapchain->extent = entry->extent;
    swapchain->format_known = entry->format_known;
    swapchain->format = entry->format;
    swapchain->offered = !json_is_false(json_object_get(entry->json, "offered"));
}

/* Newer swapchains may exist already, when a retired one presents its last images. */
static void note_metadata(struct surface *surface, const struct judged_swapchain *described)
{
    const uint32_t space = 1U << described->format.color_space;
    surface->described_spaces |= space;
    struct judged_swapchain *newer;
    for (uint64_t age = 0; (newer = swapchain_by_age(surface, age)) && newer != described; age++)
        newer->described_before |= space;
}

static void add_lit_frame(struct lit_frames *frames, const struct judged_frame *frame)
{
    if (frames->count++ == 0 || frame->number < frames->first)
        frames->first = frame->number;
    frames->last = frame->number > frames->last ? frame->number : frames->last;
    frames->peak = fmaxf(frames->peak, frame->measured->max_nits);
}

static void note_light(struct surface *surface, struct judged_swapchain *swapchain,
                       const struct judged_frame *frame)
{
    add_lit_frame(&surface->all, frame);
    if (!judge_is_hdr(swapchain))
        return;
    add_lit_frame(&surface->hdr, frame);
    swapchain->shown_highlights = swapchain->shown_highlights || judge_has_highlights(frame);
    surface->has_highlights |= swapchain->shown_highlights;
}

static bool is_missing(struct surface *surface, const char *file)
{
    buffer_clear(&surface->path);
    buffer_printf(&surface->path, "%s/%s", surface->listed->folder, file);
    const bool exists = file_exists(buffer_text(&surface->path));
    surface->runs->failed |= surface->path.failed;
    return !exists;
}

static void take_frame(struct surface *surface, const struct journal_entry *entry)
{
    struct judged_swapchain *swapchain = find_swapchain(surface, entry->place.swapchain);
    const uint64_t number = entry->place.frame;
    const bool is_expected =
        surface->expected && frame_list_has(&surface->expected->frames, number);
    const struct judged_frame frame = {
        .number = number,
        .swapchain = swapchain,
        .display = surface->has_display ? &surface->display : NULL,
        .metadata = entry->hdr.has_metadata ? &entry->hdr.metadata : NULL,
        .measured = entry->has_measured ? &entry->measured : NULL,
        .local_dimming = entry->hdr.local_dimming,
        .sdr_white = surface->sdr_white,
        .missing_file = entry->file && is_missing(surface, entry->file) ? entry->file : NULL,
        .expected = is_expected ? surface->expected : NULL,
    };
    swapchain->presented = true;
    swapchain->is_described = entry->hdr.is_described;
    swapchain->description = entry->hdr.description;
    if (frame.metadata && judge_is_hdr(swapchain))
        note_metadata(surface, swapchain);
    if (frame.measured)
        note_light(surface, swapchain, &frame);
    runs_judge_frame(surface->runs, &frame);
    surface->frame_count++;
    surface->next_frame = number + 1;
    surface->ended = false;
    surface->last_refusal = NULL;
}

/* Well-behaved applications learn from an acquire, whatever presents returned before it, and may
 * still present the images that they hold. Only a second acquire shows that one has not learnt. */
static void take_refusal(struct surface *surface, const struct journal_entry *entry)
{
    const bool is_out_of_date = strcmp(journal_entry_text(entry, "result"), "out-of-date") == 0;
    uint64_t count = 0;
    surface->last_refusal =
        is_out_of_date ? "VK_ERROR_OUT_OF_DATE_KHR" : "VK_ERROR_SURFACE_LOST_KHR";
    if (!is_out_of_date || strcmp(journal_entry_text(entry, "call"), "acquire") != 0 ||
        !json_in_uint(json_object_get(entry->json, "count"), &count) || count < 2)
        return;
    struct evidence *evidence = runs_new_evidence(surface->runs);
    evidence->weight = (double)count;
    buffer_printf(&evidence->message,
                  "at least %" PRIu64 " acquires from swapchain %" PRIu64
                  " returned VK_ERROR_OUT_OF_DATE_KHR",
                  count, entry->place.swapchain);
    runs_add_call(surface->runs, RULE_OUT_OF_DATE_IGNORED, entry->place.frame);
}

static void take_misuse(struct surface *surface, const struct journal_entry *entry)
{
    static const struct {
        const char *vuid_end;
        enum rule_id rule;
    } misuses[] = {
        {"-imageFormat-01273", RULE_FORMAT_NOT_OFFERED},
        {"-localDimmingEnable-04449", RULE_DIMMING_UNSUPPORTED},
        {"-localDimmingSupport-04618", RULE_DIMMING_UNSUPPORTED},
        {"-imageColorSpace-parameter", RULE_COLORSPACE_NOT_ENABLED},
        {"-pImageIndices-01430", RULE_OUT_OF_DATE_IGNORED},
        {JOURNAL_BAD_NAME, RULE_FRAME_NAME},
    };
    const char *vuid = journal_entry_text(entry, "vuid");
    for (size_t i = 0; i < COUNT_OF(misuses); i++) {
        if (!text_ends_with(vuid, misuses[i].vuid_end))
            continue;
        buffer_printf(&runs_new_evidence(surface->runs)->message, "%s (%s)",
                      journal_entry_text(entry, "message"), vuid);
        runs_add_call(surface->runs, misuses[i].rule, entry->place.frame);
    }
}

/* Reports the message that the new evidence has been given. `cause` is "" for the usual one. */
static void report_incomplete(struct runs *runs, uint64_t next_frame, const char *cause)
{
    buffer_append_text(&runs->evidence.cause, cause);
    runs_report(runs, RULE_CAPTURE_INCOMPLETE, next_frame, next_frame, 0);
}

static void take_error(struct surface *surface, const struct journal_entry *entry)
{
    buffer_printf(&runs_new_evidence(surface->runs)->message, "the capture failed: %s",
                  journal_entry_text(entry, "message"));
    report_incomplete(surface->runs, surface->next_frame,
                      "The driver could not read back or write a frame.");
    surface->failed = true;
}

static void take_end(struct surface *surface, const struct journal_entry *entry)
{
    uint64_t presented = 0;
    json_in_uint(json_object_get(entry->json, "presented"), &presented);
    surface->ended = true;
    if (presented <= surface->frame_count)
        return;
    buffer_printf(&runs_new_evidence(surface->runs)->message,
                  "the journal lists %" PRIu64 " of %" PRIu64 " presents", surface->frame_count,
                  presented);
    report_incomplete(surface->runs, surface->next_frame, "");
}

static void take_death(struct surface *surface, const struct journal_entry *entry)
{
    struct runs *runs = surface->runs;
    struct buffer *message = &runs_new_evidence(runs)->message;
    const bool timed_out = json_is_true(json_object_get(entry->json, "timeout"));
    uint64_t number = 0;
    json_in_uint(json_object_get(entry->json, "signal"), &number);
    const char *name = number < NSIG ? sigabbrev_np((int)number) : NULL;
    if (timed_out)
        buffer_append_text(message, "the application was ended by --timeout");
    else if (number > 0)
        buffer_printf(message, "the application was ended by signal %" PRIu64 " (SIG%s)", number,
                      name ? name : "RT");
    else
        buffer_append_text(message, "the application went without closing its surface");
    buffer_printf(message, " after %" PRIu64 " frame%s", surface->frame_count,
                  terminal_plural(surface->frame_count));
    if (surface->last_refusal)
        buffer_printf(&runs->evidence.cause, "The last call returned %s. ", surface->last_refusal);
    report_incomplete(runs, surface->next_frame,
                      timed_out    ? "It hung, or draws for ever."
                      : number > 0 ? "It crashed, or was killed."
                                   : "It called _exit or exec, or is a helper process that died.");
    surface->failed = true;
}

static bool read_journal(struct surface *surface, struct error *error)
{
    static void (*const takers[])(struct surface *, const struct journal_entry *) = {
        [JOURNAL_SURFACE] = take_surface, [JOURNAL_SWAPCHAIN] = take_swapchain,
        [JOURNAL_FRAME] = take_frame,     [JOURNAL_REFUSED] = take_refusal,
        [JOURNAL_MISUSE] = take_misuse,   [JOURNAL_ERROR] = take_error,
        [JOURNAL_END] = take_end,         [JOURNAL_DIED] = take_death,
    };
    struct journal_reader reader;
    bool ok = journal_reader_open(&reader, surface->listed->journal, error);
    for (const struct journal_entry *entry; ok && (entry = journal_reader_next(&reader, error));) {
        if (surface->watcher)
            surface->watcher(surface->runs->user, &reader);
        if (entry->event == JOURNAL_SURFACE || entry->event == JOURNAL_SCENARIO)
            ok = take_display(surface, &reader, error);
        if (entry->event < COUNT_OF(takers) && takers[entry->event])
            takers[entry->event](surface, entry);
    }
    ok = ok && !reader.failed;
    journal_reader_close(&reader);
    return ok;
}

static void end_surface(struct surface *surface)
{
    struct runs *runs = surface->runs;
    const struct lit_frames *hdr = &surface->hdr;
    for (uint64_t age = REMEMBERED_SWAPCHAINS; age-- > 0;) {
        const struct judged_swapchain *swapchain = swapchain_by_age(surface, age);
        if (swapchain)
            forget_swapchain(surface, swapchain);
    }
    runs_end_surface(runs);
    if (!surface->ended && !surface->failed) {
        buffer_printf(&runs_new_evidence(runs)->message,
                      "the journal stops after %" PRIu64 " frame%s, with no end",
                      surface->frame_count, terminal_plural(surface->frame_count));
        if (surface->last_refusal)
            buffer_printf(&runs->evidence.cause, "The last call returned %s. ",
                          surface->last_refusal);
        report_incomplete(runs, surface->next_frame,
                          surface->last_refusal
                              ? "The application crashed or hung on that."
                              : "The application crashed, was killed, or is still running.");
    }
    if (hdr->count > 0 && !surface->has_highlights) {
        buffer_printf(&runs_new_evidence(runs)->message,
                      "the HDR frames peak at %.1f nits, and SDR white is %g", (double)hdr->peak,
                      surface->sdr_white);
        runs_report(runs, RULE_NO_HIGHLIGHTS, hdr->first, hdr->last, hdr->count);
    }
}

static bool judge_surface(struct surface *surface, struct error *error)
{
    surface->runs->surface = surface->listed->number;
    if (!file_exists(surface->listed->journal)) {
        buffer_printf(&runs_new_evidence(surface->runs)->message, "%s is missing",
                      surface->listed->journal);
        report_incomplete(surface->runs, 0, "");
        return true;
    }
    if (!read_journal(surface, error))
        return false;
    end_surface(surface);
    return true;
}

/* Applications probe with surfaces that they hardly use, so frames are wanted of the capture as a
 * whole. `longest` is the frame count of the surface that `runs` is set to. */
static void end_capture(struct runs *runs, const struct expectation *expected, uint64_t longest)
{
    if (longest == 0) {
        buffer_append_text(&runs_new_evidence(runs)->message, "the capture holds no frame");
        report_incomplete(runs, 0,
                          "The application presented nothing, or did so on another driver.");
    }
    struct frame_range absent;
    if (expected && expectation_find_absent(expected, longest, &absent)) {
        struct evidence *evidence = runs_new_evidence(runs);
        buffer_printf(&evidence->message,
                      "the expectations cover frame %" PRIu64 ", but the capture has %" PRIu64
                      " frame%s",
                      absent.last, longest, terminal_plural(longest));
        buffer_append_text(&evidence->cause, "The application ended early. Frames count from 0.");
        runs_report(runs, RULE_EXPECT_FRAMES, absent.first, absent.last, 0);
    }
}

/* One black window among others is no fault, so this is of the brightest surface. */
static void judge_blank(struct runs *runs, const struct lit_frames *brightest)
{
    if (brightest->count == 0 || brightest->peak >= BLANK_NITS)
        return;
    buffer_append_text(&runs_new_evidence(runs)->message, "every frame that was measured is black");
    runs_report(runs, RULE_BLANK_FRAMES, brightest->first, brightest->last, brightest->count);
}

bool findings_stream(const char *path, const struct expectation *expected,
                     findings_callback *callback, void *user, struct findings_totals *totals,
                     struct error *error)
{
    return findings_stream_watched(path, expected, callback, NULL, user, totals, error);
}

bool findings_stream_watched(const char *path, const struct expectation *expected,
                             findings_callback *callback, findings_watcher *watcher, void *user,
                             struct findings_totals *totals, struct error *error)
{
    struct runs runs = {.callback = callback, .user = user};
    struct capture_list list;
    uint64_t frames = 0;
    uint64_t longest = 0;
    uint32_t longest_surface = 0;
    struct lit_frames brightest = {0};
    uint32_t brightest_surface = 0;
    if (expected && !expectation_is_stated(expected))
        expected = NULL;
    bool ok = capture_list_read(path, &list, error);
    for (size_t i = 0; ok && i < list.count; i++) {
        struct surface surface = {.listed = &list.surfaces[i],
                                  .expected = expected,
                                  .runs = &runs,
                                  .watcher = watcher,
                                  .sdr_white = JUDGE_SDR_WHITE};
        ok = judge_surface(&surface, error);
        buffer_finish(&surface.path);
        frames += surface.frame_count;
        if (i == 0 || surface.frame_count > longest) {
            longest = surface.frame_count;
            longest_surface = runs.surface;
        }
        if (surface.all.peak > brightest.peak || brightest.count == 0) {
            brightest = surface.all;
            brightest_surface = runs.surface;
        }
    }
    runs.surface = brightest_surface;
    if (ok)
        judge_blank(&runs, &brightest);
    runs.surface = longest_surface;
    if (ok)
        end_capture(&runs, expected, longest);
    if (totals)
        *totals = (struct findings_totals){list.count, frames};
    ok = ok && (!runs.failed || error_no_memory(error));
    runs_finish(&runs);
    capture_list_finish(&list);
    return ok;
}
