/* What the driver calls in the preloaded library. It finds it with dlsym, and links to nothing. */
#ifndef HDRSINK_CLOCK_LINK_H
#define HDRSINK_CLOCK_LINK_H

#include <stdbool.h>
#include <stdint.h>

#define CLOCK_LINK_SYMBOL "hdrsink_clock_link_1"

/* All are safe on any thread. */
struct clock_link {
    /* Whether this process reads the frame clock. If not, the others do nothing. */
    bool (*holds)(void);
    /* Gives real time to the library that `address` lies in, and to the threads that it starts.
     * Take it back before the library is unloaded. */
    void (*keep_real)(const void *address, bool is_real);
    /* Lets a microsecond pass, unless the thread has presented since it last began a frame. */
    void (*begin_frame)(void);
    /* Returns when the next frame is due. Call these two with no lock held. */
    void (*await_frame)(void);
    /* No time passes while a thread holds it still, even if all are asleep. Holds do not nest. */
    void (*hold_still)(bool is_held);
    /* Nanoseconds of the application's CLOCK_MONOTONIC. Only where `holds`. */
    uint64_t (*now)(void);
};

#endif
