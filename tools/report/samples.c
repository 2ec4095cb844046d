#include "tools/report/samples.h"

#include <sys/stat.h>

#include "core/base/file.h"
#include "tools/difference/compared_fields.h"

/* The bytes are some 20,000 frames, and no chart has more columns than there are slices. */
enum { WHOLE_JOURNAL_BYTES = 8 * 1000 * 1000, SLICE_COUNT = 2000 };

void samples_write_declared(struct json_out *out, const struct decoded_image *image)
{
    struct buffer text = {0};
    json_out_object(out, "declared");
    json_out_float(out, "max_cll", image->hdr.has_metadata ? image->hdr.metadata.max_cll : 0);
    json_out_float(out, "max_fall", image->hdr.has_metadata ? image->hdr.metadata.max_fall : 0);
    json_out_array(out, "fields");
    for (enum compared_field field = 0; field < COMPARED_FIELD_COUNT; field++) {
        buffer_clear(&text);
        compared_field_describe(&text, field, image);
        json_out_string(out, NULL, buffer_text(&text));
    }
    json_out_close(out);
    json_out_close(out);
    buffer_finish(&text);
}

static void end_stretch(struct samples *samples)
{
    if (samples->in_stretch) {
        json_out_close(samples->out);
        json_out_close(samples->out);
    }
    hdr_state_finish(&samples->stretch.hdr);
}

/* Frames in a row that declare the same share one object. */
static void write_sample(struct samples *samples, const struct sample *sample, const char *file)
{
    struct json_out *out = samples->out;
    const struct decoded_image now = {.hdr = sample->hdr, .has_json = true};
    if (!samples->in_stretch || compared_fields_changed(&samples->stretch, &now)) {
        end_stretch(samples);
        samples->in_stretch = true;
        out->buffer->failed |= !hdr_state_copy(&samples->stretch.hdr, &sample->hdr);
        json_out_object(out, NULL);
        samples_write_declared(out, &now);
        json_out_array(out, "samples");
    }
    json_out_array(out, NULL);
    json_out_uint(out, NULL, sample->frame);
    json_out_float(out, NULL, sample->measured.max_nits);
    json_out_float(out, NULL, sample->measured.average_nits);
    json_out_string(out, NULL, file);
    json_out_close(out);
}

static float extremity(const struct sample *sample, size_t which)
{
    const float level = which / 2 ? sample->measured.average_nits : sample->measured.max_nits;
    return which % 2 ? -level : level;
}

static void offer(struct samples *samples, const struct sample *sample)
{
    for (size_t i = 0; i < SAMPLES_EXTREME_COUNT; i++) {
        struct sample *held = &samples->extremes[i];
        if (held->line > 0 && !(extremity(sample, i) > extremity(held, i)))
            continue;
        hdr_state_finish(&held->hdr);
        *held = *sample;
        samples->out->buffer->failed |= !hdr_state_copy(&held->hdr, &sample->hdr);
    }
}

/* The earliest extreme after that line, or NULL. */
static const struct sample *extreme_after(const struct samples *samples, uint64_t line)
{
    const struct sample *first = NULL;
    for (size_t i = 0; i < SAMPLES_EXTREME_COUNT; i++) {
        const struct sample *held = &samples->extremes[i];
        if (held->line > line && (!first || held->line < first->line))
            first = held;
    }
    return first;
}

static void end_slice(struct samples *samples)
{
    for (const struct sample *next = extreme_after(samples, 0); next;
         next = extreme_after(samples, next->line))
        write_sample(samples, next, NULL);
    for (size_t i = 0; i < SAMPLES_EXTREME_COUNT; i++) {
        hdr_state_finish(&samples->extremes[i].hdr);
        samples->extremes[i].line = 0;
    }
    samples->bytes = 0;
}

static bool has_image(struct samples *samples, const struct journal_reader *reader)
{
    if (!reader->entry.file)
        return false;
    buffer_clear(&samples->path);
    buffer_append(&samples->path, reader->path, (size_t)(path_name(reader->path) - reader->path));
    buffer_append_text(&samples->path, reader->entry.file);
    return file_exists(buffer_text(&samples->path));
}

void samples_begin(struct samples *samples, struct json_out *out, const char *journal)
{
    struct stat status;
    const bool is_long = stat(journal, &status) == 0 && status.st_size > WHOLE_JOURNAL_BYTES;
    *samples = (struct samples){
        .out = out,
        .slice_bytes = is_long ? (uint64_t)status.st_size / SLICE_COUNT : 0,
        .stretch = {.has_json = true},
    };
    json_out_bool(out, "thinned", is_long);
    json_out_array(out, "stretches");
}

void samples_add(struct samples *samples, const struct journal_reader *reader)
{
    const struct journal_entry *entry = &reader->entry;
    if (entry->event != JOURNAL_FRAME || !entry->has_measured)
        return;
    const struct sample sample = {reader->text.line_number, entry->place.frame, entry->measured,
                                  entry->hdr};
    if (samples->slice_bytes == 0 || has_image(samples, reader)) {
        end_slice(samples);
        write_sample(samples, &sample, entry->file);
        return;
    }
    offer(samples, &sample);
    samples->bytes += reader->line.size;
    if (samples->bytes >= samples->slice_bytes)
        end_slice(samples);
}

void samples_end(struct samples *samples)
{
    end_slice(samples);
    end_stretch(samples);
    json_out_close(samples->out);
    buffer_finish(&samples->path);
}
