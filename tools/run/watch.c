#include "tools/run/watch.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "core/base/file.h"
#include "core/base/thread.h"
#include "tools/cli/command.h"

/* A wrapper ends this soon after the process whose fate it passes on. */
enum { WRAPPER_SECONDS = 3 };

static void open_surface(struct watch *watch, const struct peer *peer, const struct packet *packet)
{
    struct error ignored;
    struct backlog *grown = reallocarray(watch->backlogs, watch->backlog_count + 1, sizeof *grown);
    if (grown) {
        watch->backlogs = grown;
        backlog_init(&grown[watch->backlog_count++], peer, packet, watch->settings);
    }
    if (!grown ||
        !capture_list_add(&watch->list, watch->settings->output, packet->message.surface, &ignored))
        watch->failed = true;
}

static void pass_to_backlog(struct watch *watch, const struct peer *peer, struct packet *packet)
{
    for (size_t after = watch->backlog_count; after > 0; after--) {
        struct backlog *backlog = &watch->backlogs[after - 1];
        if (backlog->peer == peer && backlog->surface == packet->message.surface) {
            backlog_take(backlog, packet);
            if (packet->message.kind == RUN_HELD)
                watch->last_to_hold = after;
            return;
        }
    }
}

/* A surface may come before a device, or without one. */
static void reach(struct watch *watch, uint64_t stage)
{
    if (stage == STAGE_SURFACE)
        watch->has_surface = true;
    else if (stage > watch->stage && stage <= STAGE_SWAPCHAIN)
        watch->stage = (enum run_stage)stage;
    if (watch->stage == STAGE_DEVICE && watch->has_surface)
        watch->stage = STAGE_SURFACE;
}

static uint64_t take(void *context, struct peer *peer, struct packet *packet)
{
    struct watch *watch = context;
    const struct run_message *message = &packet->message;
    const struct scenario *scenario = &watch->settings->scenario;
    if (message->kind == RUN_FRAME || message->kind == RUN_SKIPPED || message->kind == RUN_HELD)
        watch->last_present = clock_now();
    switch (message->kind) {
    case RUN_HELLO:
        reach(watch, STAGE_INSTANCE);
        break;
    case RUN_STAGE:
        reach(watch, message->number);
        break;
    case RUN_STOP:
        watch->is_asked_to_stop = watch->is_ending = true;
        peer->owes_frame = false;
        break;
    case RUN_OPEN:
        open_surface(watch, peer, packet);
        break;
    case RUN_SKIPPED:
        watch->skipped++;
        peer->owes_frame = false;
        break;
    case RUN_COUNT:
        peer->owes_frame = watch->count < watch->settings->stop_after;
        return ++watch->count;
    case RUN_PEEK:
        return watch->count;
    case RUN_EVENT:
        if (message->number < scenario->count)
            desktop_apply(watch->desktop, &scenario->events[message->number], message->surface);
        break;
    case RUN_CALM:
        desktop_settle(watch->desktop);
        break;
    default:
        watch->failed |= message->kind == RUN_FAILED;
        watch->frames += message->kind == RUN_FRAME;
        peer->owes_frame &= message->kind != RUN_FRAME;
        watch->last_news = clock_now();
        pass_to_backlog(watch, peer, packet);
    }
    return 0;
}

static void part(void *context, const struct peer *peer)
{
    struct watch *watch = context;
    for (size_t i = 0; i < watch->backlog_count; i++) {
        struct backlog *backlog = &watch->backlogs[i];
        if (backlog->peer != peer)
            continue;
        backlog->peer = NULL;
        backlog->went_early = !watch->is_ending;
        /* A child that it made without fork's handlers may have kept the socket open. */
        if (peer->has_hung_up || kill(peer->process, 0) != 0)
            backlog_rescue(backlog);
        backlog->gone_at = clock_now();
    }
}

bool watch_start(struct watch *watch, const struct settings *settings, struct error *error)
{
    *watch = (struct watch){.settings = settings, .last_news = clock_now()};
    return listener_start(&watch->listener, (struct listener_handlers){take, part, watch}, error);
}

void watch_finish(struct watch *watch)
{
    listener_finish(&watch->listener);
    for (size_t i = 0; i < watch->backlog_count; i++)
        backlog_finish(&watch->backlogs[i]);
    free(watch->backlogs);
    capture_list_finish(&watch->list);
}

void watch_update(struct watch *watch)
{
    listener_serve(&watch->listener);
}

void watch_close(struct watch *watch)
{
    watch_update(watch);
    listener_finish(&watch->listener);
}

/* A shell that ran the process passes its signal on as a status. 0 if it is not known. */
static int signal_of(const struct watch *watch, const struct backlog *backlog, int status)
{
    const bool is_child = backlog->process == watch->child;
    const int passed_on = WEXITSTATUS(status) - STATUS_SIGNAL_BASE;
    if (!is_child && backlog->gone_at + WRAPPER_SECONDS * SECOND < watch->child_ended_at)
        return 0;
    if (WIFSIGNALED(status))
        return WTERMSIG(status);
    return !is_child && passed_on > 0 && passed_on < NSIG ? passed_on : 0;
}

void watch_conclude(struct watch *watch, int status, bool timed_out)
{
    for (size_t i = 0; i < watch->backlog_count; i++) {
        struct backlog *backlog = &watch->backlogs[i];
        const struct journal_death death = {signal_of(watch, backlog, status),
                                            timed_out && !backlog->went_early};
        const bool is_whole = !backlog->went_early && !timed_out;
        if (is_whole && watch->last_to_hold == i + 1 && !watch->is_asked_to_stop)
            backlog_write_held(backlog);
        backlog_conclude(backlog, is_whole ? NULL : &death);
    }
}

bool watch_is_over(const struct watch *watch)
{
    for (const struct peer *peer = watch->listener.peers; peer; peer = peer->next)
        if (peer->owes_frame)
            return false;
    return watch->is_asked_to_stop;
}

uint64_t watch_idle_time(const struct watch *watch)
{
    for (size_t i = 0; i < watch->backlog_count; i++)
        if (watch->backlogs[i].peer && watch->backlogs[i].oldest)
            return 0;
    return watch->frames > 0 || watch->last_to_hold > 0 ? clock_now() - watch->last_news : 0;
}

bool watch_has_open_surface(const struct watch *watch)
{
    for (size_t i = 0; i < watch->backlog_count; i++)
        if (watch->backlogs[i].peer && watch->backlogs[i].state == BACKLOG_OPEN)
            return true;
    return false;
}

void watch_kill_holder(const struct watch *watch)
{
    const struct backlog *backlog = &watch->backlogs[watch->last_to_hold - 1];
    if (backlog->peer && backlog->process > 0)
        kill(backlog->process, SIGKILL);
}

const struct backlog *watch_backlog(const struct watch *watch, uint32_t surface)
{
    for (size_t i = 0; i < watch->backlog_count; i++)
        if (watch->backlogs[i].surface == surface)
            return &watch->backlogs[i];
    return NULL;
}

void watch_adopt_folder(struct watch *watch)
{
    const char *output = watch->settings->output;
    struct capture_list found;
    struct error ignored;
    (void)capture_list_children(output, &found, &ignored);
    for (size_t i = 0; i < found.count; i++)
        if (file_exists(found.surfaces[i].journal) &&
            !capture_list_add(&watch->list, output, found.surfaces[i].number, &ignored))
            watch->failed = true;
    capture_list_finish(&found);
}
