/* The queues of one instance, and what makes sure that they reach the disk however the process
 * ends in good order: by exit, by unloading the library, or by `stop-after`. */
#ifndef HDRSINK_ENCODERS_QUEUE_RECORDER_H
#define HDRSINK_ENCODERS_QUEUE_RECORDER_H

#include "encoders/queue/frame_queue.h"

struct recorder;

/* `settings` outlives the recorder. It starts no thread and makes no folder before the first queue.
 */
struct recorder *recorder_create(const struct settings *settings, struct error *error);
/* After its queues are closed. */
void recorder_destroy(struct recorder *recorder);

/* To `hdrsink run`; it may not be open. */
struct run_link *recorder_link(struct recorder *recorder);
void recorder_note_stage(struct recorder *recorder, enum run_stage stage);
/* The presents of the whole run, or of this process where there is no `run` to ask. */
uint64_t recorder_run_count(struct recorder *recorder, bool adds_one);

/* NULL on failure, whose cause is logged, and once a write of this recorder has failed. */
struct frame_queue *recorder_open_queue(struct recorder *recorder,
                                        const struct journal_surface *surface);
void recorder_close_queue(struct frame_queue *queue);
/* Call after queueing a frame, with no lock held. It waits for the frame where that is due,
 * and returns false if that shows the frame to be lost. */
bool recorder_after_present(const struct recorder *recorder, struct frame_queue *queue);
/* Ends every queue of the process, then the process; and the whole run, where the settings speak of
 * that. */
_Noreturn void recorder_stop_process(struct recorder *recorder, bool has_failed);

#endif
