#include "tools/cli/verdict.h"

#include <string.h>

const struct verdict_step *verdict_find(const struct verdict *verdict, const char *name)
{
    for (size_t i = 0; i < verdict->count; i++)
        if (strcmp(verdict->steps[i].name, name) == 0)
            return &verdict->steps[i];
    return NULL;
}

struct verdict_step *verdict_set(struct verdict *verdict, const char *name, int status,
                                 const char *summary)
{
    const struct verdict_step *known = verdict_find(verdict, name);
    if (!known && verdict->count < VERDICT_STEP_LIMIT)
        verdict->count++;
    /* Steps beyond the limit share the last place, where no failure is lost. */
    struct verdict_step *step =
        &verdict->steps[known ? (size_t)(known - verdict->steps) : verdict->count - 1];
    if (status >= step->status) {
        step->name = name;
        step->status = status;
        text_format(step->summary, sizeof step->summary, "%s", summary);
    }
    return step;
}

void verdict_fail(struct verdict *verdict, const char *name, const struct error *error)
{
    verdict_set(verdict, name, command_fail(error), error->text);
}

int verdict_status(const struct verdict *verdict)
{
    int status = verdict->count > 0 ? STATUS_PASSED : STATUS_BAD_CALL;
    for (size_t i = 0; i < verdict->count; i++) {
        const struct verdict_step *step = &verdict->steps[i];
        if (step->is_decisive && step->status != STATUS_PASSED)
            return step->status;
        status = step->status > status ? step->status : status;
    }
    return status;
}

const char *verdict_word(const struct verdict *verdict)
{
    static const char *const words[] = {
        [GOLDENS_UNCHANGED] = "PASSED",
        [GOLDENS_UPDATED] = "UPDATED",
        [GOLDENS_DRY_RUN] = "DRY RUN",
    };
    return verdict_status(verdict) == STATUS_PASSED ? words[verdict->goldens] : "FAILED";
}

void verdict_describe(const struct verdict *verdict, struct buffer *text)
{
    const char *separator = ": ";
    buffer_append_text(text, verdict_word(verdict));
    for (size_t i = 0; i < verdict->count; i++) {
        const struct verdict_step *step = &verdict->steps[i];
        if (step->status != STATUS_PASSED && (verdict->count > 1 || step->is_decisive)) {
            buffer_printf(text, "%s%s", separator, step->name);
            separator = ", ";
        }
    }
}

void verdict_write_json(const struct verdict *verdict, struct json_out *out)
{
    const int status = verdict_status(verdict);
    struct buffer headline = {0};
    verdict_describe(verdict, &headline);
    json_out_object(out, "verdict");
    json_out_string(out, "headline", buffer_text(&headline));
    json_out_uint(out, "status", (uint64_t)status);
    json_out_array(out, "steps");
    for (size_t i = 0; i < verdict->count; i++) {
        json_out_object(out, NULL);
        json_out_string(out, "name", verdict->steps[i].name);
        json_out_uint(out, "status", (uint64_t)verdict->steps[i].status);
        json_out_string(out, "summary", verdict->steps[i].summary);
        json_out_close(out);
    }
    json_out_close(out);
    json_out_close(out);
    json_out_bool(out, "pass", status == STATUS_PASSED);
    out->buffer->failed |= headline.failed;
    buffer_finish(&headline);
}
