#include "tools/run/backlog.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"
#include "encoders/queue/encoder_list.h"
#include "encoders/queue/frame_queue.h"
#include "tools/process/tree.h"
#include "tools/run/output.h"

struct backlog_item {
    struct buffer line; /* empty for a frame */
    struct presented_frame frame;
    struct run_pixels pixels;
    int descriptor; /* of the pixels, until they are mapped; or -1 */
    struct shared_memory memory;
    struct backlog_item *next;
};

static void destroy_item(struct backlog_item *item)
{
    if (!item)
        return;
    if (item->descriptor >= 0)
        close(item->descriptor);
    shared_memory_finish(&item->memory);
    hdr_state_finish(&item->frame.info.hdr);
    buffer_finish(&item->line);
    free(item);
}

static void drop_oldest(struct backlog *backlog)
{
    struct backlog_item *item = backlog->oldest;
    backlog->oldest = item->next;
    backlog->committed++;
    destroy_item(item);
}

static void hold(struct backlog *backlog, struct backlog_item *item)
{
    destroy_item(backlog->held);
    backlog->held = item;
}

void backlog_finish(struct backlog *backlog)
{
    while (backlog->oldest)
        drop_oldest(backlog);
    hold(backlog, NULL);
}

static void end_as(struct backlog *backlog, enum backlog_state state)
{
    backlog->state = state;
    backlog_finish(backlog);
}

static void fail(struct backlog *backlog, const char *cause)
{
    log_line(LOG_ERROR,
             "the last frames of " SURFACE_FOLDER_PREFIX "%" PRIu32 " cannot be kept: %s",
             backlog->surface, cause);
    end_as(backlog, BACKLOG_FAILED);
}

static const char nonsense[] = "its process has sent something that makes no sense";

void backlog_init(struct backlog *backlog, const struct peer *peer, const struct packet *opening,
                  const struct settings *settings)
{
    *backlog = (struct backlog){.peer = peer,
                                .process = peer->process,
                                .surface = opening->message.surface,
                                .inode = opening->message.number,
                                .settings = *settings};
    if (!run_encoding_unpack(opening->payload, &backlog->settings))
        fail(backlog, nonsense);
}

/* NULL if it is no item. */
static struct backlog_item *read_item(struct packet *packet)
{
    const struct span payload = packet->payload;
    struct backlog_item *item = calloc(1, sizeof *item);
    if (!item)
        return NULL;
    item->descriptor = packet->descriptor;
    packet->descriptor = -1;
    if (packet->message.kind == RUN_LINE)
        buffer_append(&item->line, payload.data, payload.size);
    if (packet->message.kind == RUN_LINE ? item->line.size > 0
                                         : run_frame_unpack(payload, &item->frame, &item->pixels))
        return item;
    destroy_item(item);
    return NULL;
}

static bool append(struct backlog *backlog, struct backlog_item *item)
{
    if (!item)
        return false;
    *(backlog->oldest ? &backlog->newest->next : &backlog->oldest) = item;
    backlog->newest = item;
    return ++backlog->added - backlog->committed <= FRAME_QUEUE_LIMIT;
}

static bool mark_ready(struct backlog *backlog, uint64_t index)
{
    struct backlog_item *item = backlog->oldest;
    for (uint64_t at = backlog->committed; item && at != index; at++)
        item = item->next;
    if (item && item->pixels.state == RUN_PIXELS_PENDING)
        item->pixels.state = RUN_PIXELS_READY;
    return item != NULL;
}

static void count(struct backlog *backlog, const struct backlog_item *item)
{
    backlog->presented += item->line.size == 0;
    backlog->written +=
        item->pixels.state != RUN_PIXELS_NONE && backlog->settings.format != FORMAT_NONE;
}

static bool commit(struct backlog *backlog, uint64_t journal_size)
{
    if (!backlog->oldest || journal_size <= backlog->journal_size)
        return false;
    backlog->journal_size = journal_size;
    count(backlog, backlog->oldest);
    drop_oldest(backlog);
    return true;
}

static bool follow(struct backlog *backlog, struct packet *packet)
{
    const struct run_message *message = &packet->message;
    switch (message->kind) {
    case RUN_LINE:
    case RUN_FRAME:
        return append(backlog, read_item(packet));
    case RUN_READY:
        return mark_ready(backlog, message->number);
    case RUN_WRITTEN:
        return commit(backlog, message->number);
    case RUN_HELD:
        hold(backlog, packet->payload.size > 0 ? read_item(packet) : NULL);
        return backlog->held || packet->payload.size == 0;
    case RUN_FAILED:
        backlog->has_failed = true;
        return true;
    case RUN_CLOSE:
        end_as(backlog, backlog->has_failed ? BACKLOG_FAILED : BACKLOG_CLOSED);
        return true;
    default:
        return false;
    }
}

void backlog_take(struct backlog *backlog, struct packet *packet)
{
    if (backlog->state == BACKLOG_OPEN && !follow(backlog, packet))
        fail(backlog, nonsense);
}

static bool is_journal_line(const struct buffer *line)
{
    struct error ignored;
    json_t *json = json_in_parse(line->data, line->size, &ignored);
    const bool is_line = json_is_string(json_object_get(json, "event")) &&
                         memchr(line->data, '\n', line->size) == line->data + line->size - 1;
    json_decref(json);
    return is_line;
}

/* Returns why the item cannot be written, or NULL. */
static const char *queue_item(struct frame_queue *queue, struct backlog_item *item)
{
    if (item->line.size > 0 && !is_journal_line(&item->line))
        return nonsense;
    if (item->line.size > 0) {
        frame_queue_add_line(queue, &item->line);
        return NULL;
    }
    struct frame_source source = {0};
    if (item->pixels.state != RUN_PIXELS_NONE) {
        const int descriptor = item->descriptor;
        item->descriptor = -1;
        if (!shared_memory_adopt(&item->memory, descriptor,
                                 item->pixels.offset + frame_info_size(&item->frame.info)))
            return "its process could not share their pixels";
        source.pixels = item->memory.data + item->pixels.offset;
    }
    frame_queue_add_frame(queue, &item->frame, &source);
    return NULL;
}

static const char *queue_items(struct backlog *backlog, struct frame_queue *queue)
{
    const char *fault = NULL;
    for (struct backlog_item *item = backlog->oldest; item && !fault; item = item->next) {
        if (item->pixels.state == RUN_PIXELS_PENDING || backlog->lost > 0) {
            backlog->lost += item->line.size == 0;
        } else {
            count(backlog, item);
            fault = queue_item(queue, item);
        }
    }
    return fault;
}

static bool reopen(const struct backlog *backlog, struct surface_folder *folder,
                   struct error *error)
{
    return surface_folder_reopen(folder, backlog->settings.output, backlog->surface, backlog->inode,
                                 backlog->journal_size, error);
}

/* The module stays loaded. */
static const struct encoder *find_encoder(enum file_format format, struct error *error)
{
    if (format != FORMAT_AVIF)
        return encoder_built_in(format);
    void *module = NULL;
    char *path = tree_find(TREE_AVIF_WRITER, error);
    const struct encoder *encoder = path ? encoder_load_avif(path, &module, error) : NULL;
    free(path);
    return encoder;
}

static void write_items(struct backlog *backlog)
{
    const struct settings *settings = &backlog->settings;
    struct run_link no_link = {0};
    struct error error = {"cannot start a thread"};
    struct frame_queue_context context = {settings, find_encoder(settings->format, &error),
                                          pool_create(settings->threads), &no_link};
    struct surface_folder folder;
    struct frame_queue *queue = NULL;
    if (reopen(backlog, &folder, &error) && context.encoder && context.pool) {
        output_tidy(folder.path);
        queue = frame_queue_resume(&context, &folder, &error);
    }
    const char *fault = queue ? queue_items(backlog, queue) : error.text;
    if (queue) {
        frame_queue_end(queue);
        backlog->journal_size = frame_queue_journal_size(queue);
        backlog->has_failed |= frame_queue_has_failed(queue);
        backlog->state = backlog->has_failed ? BACKLOG_FAILED : BACKLOG_RESCUED;
    }
    frame_queue_destroy(queue);
    surface_folder_close(&folder);
    pool_destroy(context.pool);
    while (backlog->oldest)
        drop_oldest(backlog);
    if (fault)
        fail(backlog, fault);
}

void backlog_rescue(struct backlog *backlog)
{
    if (backlog->state != BACKLOG_OPEN)
        return;
    char *folder = capture_surface_path(backlog->settings.output, backlog->surface);
    char *journal = folder ? path_join(folder, JOURNAL_NAME) : NULL;
    if (journal && file_exists(journal) && surface_folder_writer(journal) == 0)
        write_items(backlog);
    free(journal);
    free(folder);
}

void backlog_write_held(struct backlog *backlog)
{
    if (backlog->state != BACKLOG_RESCUED || !append(backlog, backlog->held))
        return;
    backlog->held = NULL;
    write_items(backlog);
}

void backlog_conclude(struct backlog *backlog, const struct journal_death *death)
{
    if (backlog->state != BACKLOG_RESCUED)
        return;
    struct buffer line = {0};
    struct surface_folder folder;
    struct error error;
    if (death)
        journal_died(&line, death, backlog->lost);
    else
        journal_end(&line, backlog->presented, backlog->written);
    if (!reopen(backlog, &folder, &error) || !surface_folder_put_line(&folder, &line, &error))
        fail(backlog, error.text);
    surface_folder_close(&folder);
    buffer_finish(&line);
}
