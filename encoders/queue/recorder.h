/* The captures of one instance, and what makes sure that they reach the disk however the process
 * ends in good order: by exit, by unloading the library, or by `stop-after`. */
#ifndef HDRSINK_ENCODERS_QUEUE_RECORDER_H
#define HDRSINK_ENCODERS_QUEUE_RECORDER_H

#include "encoders/queue/frame_queue.h"

struct sink;

/* `settings` outlives the sink. It starts no thread and makes no folder before the first capture.
 */
struct sink *sink_create(const struct settings *settings, struct error *error);
/* After its captures are closed. */
void sink_destroy(struct sink *sink);

/* NULL on failure, whose cause is logged, and once a write of this sink has failed. */
struct capture *sink_open_capture(struct sink *sink, const struct journal_surface *surface);
void sink_close_capture(struct capture *capture);
/* Call after queueing a frame, with no lock held. It waits for the frame where that is due,
 * and returns false if that shows the frame to be lost. */
bool sink_after_present(const struct sink *sink, struct capture *capture);
/* Ends every capture of the process, then the process. */
_Noreturn void sink_stop_process(void);

#endif
